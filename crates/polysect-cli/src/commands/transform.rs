//! `polysect transform`.

use std::path::PathBuf;

use anyhow::Result;
use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Args, Command, FromArgMatches};
use polysect::io::Format;
use polysect::shape::Step;

use crate::arguments::{Decoding, Reading, Writing, format, numbers};
use crate::input::View;
use crate::job::Job;

#[derive(Args)]
pub(crate) struct Transform {
    /// A file, or - for standard input
    input: PathBuf,
    #[command(flatten)]
    steps: Steps,
    #[command(flatten)]
    writing: Writing,
    /// The format of the input [default: by extension]
    #[arg(long, value_name = "FORMAT", value_parser = format)]
    from: Option<Format>,
    #[command(flatten)]
    decoding: Decoding,
}

struct Flag {
    name: &'static str,
    value: &'static str,
    help: &'static str,
    step: fn(Vec<f64>) -> Step,
}

const FLAGS: [Flag; 4] = [
    Flag { name: "translate", value: "X,Y[,Z]", help: "Shift by a vector", step: Step::Translate },
    Flag { name: "scale", value: "S|X,Y[,Z]", help: "Scale about the origin", step: Step::Scale },
    Flag {
        name: "rotate",
        value: "A|X,Y,Z",
        help: "Turn by degrees: about z, or about x, then y, then z",
        step: Step::Rotate,
    },
    Flag {
        name: "mirror",
        value: "NORMAL",
        help: "Reflect in a plane through the origin",
        step: Step::Mirror,
    },
];

/// In the order of the command line, which derived arguments would lose.
struct Steps(Vec<Step>);

impl Args for Steps {
    fn augment_args(command: Command) -> Command {
        let argument = |Flag { name, value, help, .. }| {
            let flag = Arg::new(name)
                .long(name)
                .value_name(value)
                .help(help)
                .help_heading("Steps, in the order given");
            flag.value_parser(numbers).allow_hyphen_values(true).action(ArgAction::Append)
        };
        command
            .args(FLAGS.map(argument))
            .group(ArgGroup::new("steps").args(FLAGS.map(|flag| flag.name)).multiple(true).required(true))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Steps {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut steps = Vec::new();
        for Flag { name, step, .. } in FLAGS {
            let values = matches.get_many::<Vec<f64>>(name).into_iter().flatten().cloned().map(step);
            steps.extend(matches.indices_of(name).into_iter().flatten().zip(values));
        }
        steps.sort_by_key(|&(position, _)| position);
        Ok(Self(steps.into_iter().map(|(_, step)| step).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|steps| *self = steps)
    }
}

pub(crate) fn run(Transform { input, steps, writing, from, decoding }: Transform) -> Result<()> {
    let job = Job { writing, reading: Reading::of_decoding(from, &decoding) };
    job.run(&[input], View::Features, |shapes, options| shapes[0].transform(&steps.0, options))
}
