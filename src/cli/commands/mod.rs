//! The commands.

mod batch;
mod check;
mod evaluate;
mod lsp;
mod repl;
mod stream;

use clap::CommandFactory;

use crate::args::{Cli, Command};
use crate::output::{self, Failure, Outcome};

pub(crate) fn run(command: Command) -> Outcome {
    match command {
        Command::Eval(args) if args.lines => stream::eval_lines(&args),
        Command::Eval(args) => evaluate::eval(&args),
        Command::Filter(args) => stream::filter(&args),
        Command::Render(args) => evaluate::render(&args),
        Command::Check(args) => check::check(&args),
        Command::Lsp { .. } => lsp::serve(),
        Command::Explain(args) => evaluate::explain(&args),
        Command::Disasm(args) => evaluate::disasm(&args),
        Command::Repl(args) => repl::repl(&args),
        Command::Batch => batch::serve(std::io::stdin().lock(), std::io::stdout().lock()).map_err(Failure::from),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "polyexpr", &mut script);
            output::print(&script)
        }
    }
}
