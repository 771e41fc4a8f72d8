//! Turns flags into what the library takes: options, data and a source.

use std::path::Path;
use std::rc::Rc;

use polyexpr::{Dialect, Engine, Error, Limits, Options, Program, Value};

use crate::args::{DataArgs, OptionArgs, SourceArgs};
use crate::deps::with_default_deps;
use crate::files::schema::{allowing, read_schema, under_name};
use crate::files::{self, FileNode, TextFile};
use crate::message::one_line;
use crate::output::{self, Failure, Outcome};

impl OptionArgs {
    pub(crate) fn to_options(&self) -> Outcome<Options> {
        self.to_options_and_schema().map(|(options, _)| options)
    }

    /// The schema describes the data, whatever `--as` calls it. What other flags set need not be in it.
    pub(crate) fn to_options_with(&self, data: &DataArgs) -> Outcome<Options> {
        let (mut options, mut schema) = self.to_options_and_schema()?;
        if let (Some(schema), Some(name)) = (&mut schema, &data.name) {
            *schema = under_name(schema, name);
            options = options.schema(schema.clone());
        }
        let names = data.variables.iter().map(|(name, _)| name).chain(data.variable_files.iter().map(|(name, _)| name));
        Ok(allowing(options, schema.as_ref(), names.map(String::as_str)))
    }

    pub(crate) fn to_options_and_schema(&self) -> Outcome<(Options, Option<Value>)> {
        let limits = self.limits.iter().fold(Limits::new(), |limits, &(limit, value)| limits.with(limit, value));
        let mut options =
            Options::new().upstream(self.upstream).batch(self.batch).operands(self.operands).limits(limits);
        let schema = self.schema.as_deref().map(read_schema).transpose()?;
        if let Some(schema) = &schema {
            options = options.schema(schema.clone());
        }
        if let Some(path) = &self.input_schema {
            options = options.input_schema(read_schema(path)?);
        }
        if let Some(name) = &self.container {
            options = options.container(name);
        }
        if let Some(fields) = &self.trusted_fields {
            options = options.trusted_fields(fields);
        }
        if let Some(zone) = &self.time_zone {
            options = options.time_zone(zone);
            let tried = Engine::new().compile_with(Dialect::Htx, "", &Options::new().time_zone(zone));
            tried.map_err(|error| Failure::Usage(one_line(&error)))?;
        }
        Ok((options, schema))
    }
}

impl DataArgs {
    pub(crate) fn load(&self) -> Outcome<Value> {
        if let (Some(name), None) = (&self.name, &self.data) {
            let advice = "add `--data FILE`, or `--data -` for standard input";
            return Err(Failure::Usage(format!("there is no data to call `{name}`; {advice}")));
        }
        self.load_if_any()
    }

    pub(crate) fn load_if_any(&self) -> Outcome<Value> {
        let data = self.data.as_deref().map_or(Ok(Value::NULL), |path| read_variables(path, self.name.as_deref()))?;
        Ok(with_variables(data, &self.variables()?))
    }

    /// Those of `--var-file`, and then those of `--var`. A later one hides an earlier one.
    pub(crate) fn variables(&self) -> Outcome<Vec<(String, Value)>> {
        let read = self
            .variable_files
            .iter()
            .map(|(name, path)| Ok((name.clone(), files::read_value(&TextFile::read(path)?)?)));
        let all = read.chain(self.variables.iter().cloned().map(Ok)).collect::<Outcome<Vec<_>>>()?;
        match all.iter().find(|(name, _)| Some(name) == self.name.as_ref()) {
            Some((name, _)) => {
                Err(Failure::Usage(format!("the variable `{name}` would hide the data that `--as` names")))
            }
            None => Ok(all),
        }
    }

    pub(crate) fn engine(&self) -> Engine {
        self.now.map_or_else(Engine::new, |now| Engine::builder().clock(move || now).build())
    }
}

/// With a `name`, the whole file is that variable.
pub(crate) fn read_variables(path: &Path, name: Option<&str>) -> Outcome<Value> {
    let file = TextFile::read(path)?;
    match (files::read_value(&file)?, name) {
        (data, Some(name)) => Ok(Value::map([(name, data)])),
        (data, None) if data.is_null() || data.entries().is_some() => Ok(data),
        (other, None) => Err(Failure::Usage(format!(
            "{}: the data must be a map of variables, not {}; to make all of it one variable, add `--as NAME`",
            file.name,
            other.type_of()
        ))),
    }
}

/// `data`, which is a map or null, with `variables` added.
pub(crate) fn with_variables(data: Value, variables: &[(String, Value)]) -> Value {
    if variables.is_empty() {
        return data;
    }
    let entries = data.entries().into_iter().flatten().map(|(key, value)| (key.clone(), value.clone()));
    Value::try_map(entries.chain(variables.iter().map(|(name, value)| (name.into(), value.clone()))))
        .unwrap_or_default()
}

/// A source, and the file or the argument that it came from.
pub(crate) struct Script {
    pub(crate) dialect: Dialect,
    pub(crate) source: Value,
    file: TextFile,
    /// Of a structured source.
    tree: Option<Rc<FileNode>>,
}

pub(crate) fn is_template(dialect: Dialect) -> bool {
    matches!(
        dialect,
        Dialect::Htx | Dialect::HtxHydrate | Dialect::HtxPage | Dialect::HtxFile | Dialect::MaverickTemplate
    )
}

/// Adds what only the command can advise.
fn with_advice_on_flags(error: Error) -> Error {
    let argument = error.text().zip(error.span()).and_then(|(text, span)| text.get(span));
    let is_name = |text: &&str| text.chars().all(|c| c.is_alphanumeric() || c == '_');
    match argument.filter(is_name).filter(|_| error.message().starts_with("`has` takes a field")) {
        Some(name) => {
            let help = format!("give the data, or each record, a name with `--as r`, and write `has(r.{name})`");
            error.with_help(help)
        }
        None => error,
    }
}

impl SourceArgs {
    pub(crate) fn load(&self) -> Outcome<Script> {
        match (&self.file, &self.source) {
            (Some(_), Some(_)) => {
                Err(Failure::Usage("give a source or --file, not both; data comes after `--data`".into()))
            }
            _ => self.load_preferring_file(),
        }
    }

    pub(crate) fn load_preferring_file(&self) -> Outcome<Script> {
        let file = match &self.file {
            Some(path) => TextFile::read(path)?,
            None => TextFile::inline(self.source.clone().unwrap_or_default()),
        };
        Script::new(self.dialect, file)
    }
}

impl Script {
    pub(crate) fn new(dialect: Dialect, file: TextFile) -> Outcome<Self> {
        match Self::parse(dialect, &file) {
            Ok((source, tree)) => Ok(Self { dialect, source, file, tree }),
            Err(flaw) => {
                file.report(&flaw);
                Err(Failure::Fault)
            }
        }
    }

    /// The source that `file` holds, and its tree if it is a structure.
    pub(crate) fn parse(dialect: Dialect, file: &TextFile) -> Result<(Value, Option<Rc<FileNode>>), files::Flaw> {
        let is_structure = match dialect {
            Dialect::AgentMapping | Dialect::AgentCondition | Dialect::AgentPolicy | Dialect::YamlGraphVariables => {
                true
            }
            // A parameter tree may be just a string with `${...}`.
            Dialect::Invariant => {
                let has_tag = ["!cel ", "!ref ", "!decimal ", "!tuple "].iter().any(|tag| file.text.contains(tag));
                file.is_json() || file.is_yaml() || has_tag || file.text.trim_start().starts_with(['{', '[', '"'])
            }
            _ => false,
        };
        if is_structure {
            return files::read_tree(file).map(|tree| (tree.value.clone(), Some(tree)));
        }
        let is_line = file.is_named() && !is_template(dialect);
        Ok((file.text.strip_suffix('\n').filter(|_| is_line).unwrap_or(&file.text).into(), None))
    }

    /// In Invariant, the keys of `data` are the declared dependencies.
    pub(crate) fn options_for(&self, data: &Value, options: Options) -> Options {
        with_default_deps(self.dialect, data, options)
    }

    /// Compiles it, and reports errors and warnings.
    pub(crate) fn compile(&self, engine: &Engine, options: &Options) -> Outcome<Program> {
        let program = engine.compile_with(self.dialect, &self.source, options).map_err(|error| self.fault(&error))?;
        program.warnings().iter().for_each(|warning| self.draw(warning));
        Ok(program)
    }

    fn draw(&self, error: &Error) {
        let error = &with_advice_on_flags(error.clone());
        let span = self.tree.as_ref().map_or_else(|| error.span(), |tree| Some(tree.locate(error, &self.file.text)));
        output::draw(span.map_or_else(|| error.report(), |span| self.file.place(error, span)));
    }

    /// Reports `error`.
    pub(crate) fn fault(&self, error: &Error) -> Failure {
        self.draw(error);
        Failure::Fault
    }
}
