//! Runs the search for some minutes, or replays one case.
#![allow(clippy::print_stdout, reason = "the findings are its output")]

use std::error::Error;
use std::process::ExitCode;
use std::time::{Instant, SystemTime};

use polysect_io::{Format, Geometry};
use polysect_soak::{Case, Failure, WORKFLOWS, Workflow, shrink};

const USAGE: &str = "usage: cargo xtask soak [MINUTES] [--seed N] [--only WORKFLOW] [--no-shrinking]
       cargo xtask soak --only WORKFLOW --replay CHOICE,CHOICE,...";
/// Where a replay leaves its operands.
const FOLDER: &str = "target/soak-case";

struct Plan {
    minutes: f64,
    seed: u64,
    workflows: Vec<Workflow>,
    shrinks: bool,
    replay: Option<Vec<u32>>,
}

fn plan() -> Result<Plan, Box<dyn Error>> {
    let seed = SystemTime::UNIX_EPOCH.elapsed()?.as_secs();
    let mut plan = Plan { minutes: 10.0, seed, workflows: WORKFLOWS.to_vec(), shrinks: true, replay: None };
    let mut arguments = std::env::args().skip(1);
    while let Some(argument) = arguments.next() {
        let mut value = || arguments.next().ok_or(USAGE);
        match argument.as_str() {
            "--seed" => plan.seed = value()?.parse()?,
            "--only" => {
                let names = value()?;
                plan.workflows.retain(|workflow| names.split(',').any(|name| name == workflow.name));
            }
            "--no-shrinking" => plan.shrinks = false,
            "--replay" => plan.replay = Some(value()?.split(',').map(str::parse).collect::<Result<_, _>>()?),
            minutes => plan.minutes = minutes.parse().map_err(|_| USAGE)?,
        }
    }
    if plan.workflows.is_empty() {
        let names = Vec::from_iter(WORKFLOWS.iter().map(|workflow| workflow.name));
        return Err(format!("the workflows are {}", names.join(", ")).into());
    }
    Ok(plan)
}

fn report(workflow: &Workflow, case: &Case, failure: &Failure) {
    println!("{} fails with {failure}", workflow.name);
    case.steps.iter().for_each(|step| println!("    {step}"));
    let choices = Vec::from_iter(case.made().iter().map(u32::to_string));
    println!("    cargo xtask soak --only {} --replay {}", workflow.name, choices.join(","));
}

/// Gives the number of failures.
fn search(plan: &Plan) -> usize {
    println!("The seed is {}.", plan.seed);
    std::panic::set_hook(Box::new(|_| {}));
    let (start, mut seeds) = (Instant::now(), fastrand::Rng::with_seed(plan.seed));
    // For each workflow: its cases, its failures and its seconds.
    let mut totals = vec![(0, 0, 0.0); plan.workflows.len()];
    while start.elapsed().as_secs_f64() < 60.0 * plan.minutes {
        for (workflow, (cases, failures, seconds)) in plan.workflows.iter().zip(&mut totals) {
            for _ in 0..workflow.share {
                let (mut case, begun) = (Case::with_seed(seeds.u64(..)), Instant::now());
                let outcome = workflow.run(&mut case);
                *cases += 1;
                *seconds += begun.elapsed().as_secs_f64();
                let Err(mut failure) = outcome else { continue };
                *failures += 1;
                if plan.shrinks {
                    shrink(case.made().to_vec(), |choices| {
                        let mut simpler = Case::replaying(choices);
                        failure = workflow.run(&mut simpler).err().filter(|own| own.kind == failure.kind)?;
                        case = simpler;
                        Some(case.made().to_vec())
                    });
                }
                report(workflow, &case, &failure);
            }
        }
    }
    for (workflow, (cases, failures, seconds)) in plan.workflows.iter().zip(&totals) {
        println!("{:>10}: {cases:>8} cases, {failures:>5} failed, {seconds:>6.0} s", workflow.name);
    }
    totals.iter().map(|total| total.1).sum()
}

fn replay(workflow: &Workflow, choices: &[u32]) -> Result<usize, Box<dyn Error>> {
    let mut case = Case::replaying(choices);
    let outcome = workflow.run(&mut case);
    std::fs::create_dir_all(FOLDER)?;
    for (name, shape) in &case.shapes {
        let is_mesh = matches!(shape, Geometry::Mesh(_));
        let (format, extension) = if is_mesh { (Format::Obj, "obj") } else { (Format::Wkt, "wkt") };
        let mut file = std::fs::File::create(format!("{FOLDER}/{name}.{extension}"))?;
        polysect_io::write(shape, format, &Default::default(), &mut file)?;
    }
    match &outcome {
        Ok(()) => println!("It passes."),
        Err(failure) => report(workflow, &case, failure),
    }
    println!("Its operands are in {FOLDER}.");
    Ok(usize::from(outcome.is_err()))
}

fn main() -> ExitCode {
    let failures = plan().and_then(|plan| match &plan.replay {
        Some(choices) => replay(&plan.workflows[0], choices),
        None => Ok(search(&plan)),
    });
    ExitCode::from(failures.inspect_err(|error| println!("{error}")).map_or(2, |count| u8::from(count > 0)))
}
