//! `polysect completions` and `polysect manual`, which are made from the arguments' own help.

use std::io::{self, Write};

use anyhow::Result;
use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use crate::output;

pub(crate) fn completions(mut program: Command, shell: Shell) -> Result<()> {
    // The generator panics if its writer fails, as a closed pipe does.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut program, "polysect", &mut script);
    output::print(|writer| writer.write_all(&script))
}

/// One page for all commands.
pub(crate) fn page(program: Command) -> Result<()> {
    let mut program = program.disable_help_subcommand(true);
    program.build();
    output::print(|writer| {
        let page = Man::new(program.clone());
        page.render_title(writer)?;
        page.render_name_section(writer)?;
        page.render_synopsis_section(writer)?;
        page.render_options_section(writer)?;
        write_section(writer, "DESCRIPTION", &program)?;
        program.get_subcommands().try_for_each(|command| write_command(writer, command))
    })
}

fn write_section(writer: &mut dyn Write, heading: &str, command: &Command) -> io::Result<()> {
    let mut roff = Roff::new();
    roff.control("SH", [heading]).text([roman(command.get_about().unwrap_or_default().to_string())]);
    roff.control("PP", []).control("nf", []);
    roff.text([roman(command.clone().render_usage().to_string())]).control("sp", []);
    roff.text([roman(command.get_after_help().unwrap_or_default().to_string())]).control("fi", []);
    roff.to_writer(writer)
}

fn write_command(writer: &mut dyn Write, command: &Command) -> io::Result<()> {
    write_section(writer, &format!("POLYSECT {}", command.get_name().to_uppercase()), command)?;
    let own = command.clone().mut_args(|argument| {
        let is_common = argument.is_global_set() || argument.get_id() == "help";
        argument.hide(is_common)
    });
    let mut options = Vec::new();
    Man::new(own).render_options_section(&mut options)?;
    writer.write_all(String::from_utf8_lossy(&options).replace("\n.SH ", "\n.SS ").as_bytes())
}
