//! The `repl` command.

use std::io::IsTerminal;
use std::path::Path;

use polyexpr::{Dialect, Engine, Options, Value};
use rustyline::error::ReadlineError;
use rustyline::{Behavior, Config, DefaultEditor};

use super::evaluate::{print_explanation, print_value};
use crate::args::{self, Repl};
use crate::files::TextFile;
use crate::message::one_line;
use crate::output::{self, Failure, Layout, Outcome};
use crate::session::{Script, is_template, read_variables, with_variables};

const HELP: &str = "\
Type an expression to see its value, or:
  :dialect [NAME]    switch the language, or list them
  :data [FILE]       load the variables from JSON or YAML, or show them
  :var NAME=VALUE    set one variable
  :explain SOURCE    show the value of each part
  :help
  :quit
";
const HISTORY_FILE: &str = ".polyexpr_history";

struct Session {
    engine: Engine,
    options: Options,
    dialect: Dialect,
    data: Value,
    /// What `--as` calls the data.
    name: Option<String>,
}

pub(crate) fn repl(args: &Repl) -> Outcome {
    let (engine, options, data) = (args.data.engine(), args.options.to_options()?, args.data.load_if_any()?);
    let mut session = Session { engine, options, dialect: args.dialect, data, name: args.data.name.clone() };
    let is_interactive = std::io::stdin().is_terminal();
    // The prompt belongs on the terminal even when the results go elsewhere.
    let config =
        Config::builder().behavior(if is_interactive { Behavior::PreferTerm } else { Behavior::Stdio }).build();
    let mut editor = DefaultEditor::with_config(config).map_err(|error| Failure::Usage(error.to_string()))?;
    // History is a convenience: a file that cannot be read or written is no reason to stop.
    let history = std::env::home_dir().filter(|_| is_interactive).map(|home| home.join(HISTORY_FILE));
    if is_interactive {
        _ = history.as_ref().map(|path| editor.load_history(path));
        output::say(format_args!("polyexpr {}. Type :help for the commands.", env!("CARGO_PKG_VERSION")));
    }
    loop {
        let line = match editor.readline(&if is_interactive { format!("{}> ", session.dialect) } else { String::new() })
        {
            Ok(line) if matches!(line.trim(), ":quit" | ":q" | ":exit") => return Ok(()),
            Ok(line) => line,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(error) => return Err(Failure::Usage(error.to_string())),
        };
        _ = editor.add_history_entry(&line);
        _ = history.as_ref().map(|path| editor.append_history(path));
        match session.answer(line.trim()) {
            Err(Failure::ClosedPipe) => return Ok(()),
            Err(failure) => failure.report(),
            Ok(()) => {}
        }
    }
}

impl Session {
    fn script(&self, source: &str) -> Outcome<Script> {
        Script::new(self.dialect, TextFile::inline(source.into()))
    }

    fn answer(&mut self, line: &str) -> Outcome {
        let (command, argument) =
            line.split_once(char::is_whitespace).map_or((line, ""), |(command, rest)| (command, rest.trim()));
        match (command, argument) {
            ("", _) => {}
            (":help" | ":h", _) => output::print(HELP.as_bytes())?,
            (":dialect" | ":d", "") => {
                let row =
                    |dialect: &Dialect| format!("{} {dialect}\n", if *dialect == self.dialect { '*' } else { ' ' });
                output::print(Dialect::ALL.iter().map(row).collect::<String>().as_bytes())?;
            }
            (":dialect" | ":d", name) => {
                self.dialect = name.parse().map_err(|error| Failure::Usage(one_line(&error)))?
            }
            (":data" | ":load", "") => output::print(format!("{:?}\n", self.data).as_bytes())?,
            (":data" | ":load", path) => {
                let at_home = path.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
                self.data = read_variables(at_home.as_deref().unwrap_or(Path::new(path)), self.name.as_deref())?
            }
            (":var", assignment) => {
                let variable = args::variable(assignment).map_err(Failure::Usage)?;
                self.data = with_variables(self.data.clone(), &[variable]);
            }
            (":explain", source) => {
                print_explanation(&self.script(source)?, &self.engine, self.options.clone(), &self.data)?
            }
            _ if command.starts_with(':') => {
                return Err(Failure::Usage(format!("unknown command `{command}`; try :help")));
            }
            _ => print_value(
                &self.script(line)?,
                &self.engine,
                self.options.clone(),
                &self.data,
                Layout { raw: is_template(self.dialect), pretty: false },
            )?,
        }
        Ok(())
    }
}
