//! Reads the text of a `polyexpr.toml`.

use std::ops::Range;
use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobMatcher};
use polyexpr::{Error, ErrorKind, Value};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::documents::Linter;
use crate::documents::kind::Language;
use crate::files::schema::read_schema;
use crate::files::{self, Flaw, Positions, TextFile};
use crate::output::Failure;

type ProjectEntry<'t> = Spanned<DeValue<'t>>;

/// What one table sets. Each is named as the flag that it stands for.
#[derive(Clone, Default)]
struct ProjectSettings {
    upstream: Option<bool>,
    operands: Option<bool>,
    schema: Option<Value>,
    dialect: Option<Language>,
}

#[derive(Default)]
pub(crate) struct Project {
    common: ProjectSettings,
    /// The `[[files]]` tables, with their patterns.
    particular: Vec<(Vec<GlobMatcher>, ProjectSettings)>,
}

impl Project {
    /// `flags`, with what the project sets for the file at `path` from its folder. A later table wins over an earlier.
    pub(super) fn applied(&self, flags: &Linter, path: &Path) -> Linter {
        let covers = |pattern: &GlobMatcher| {
            let may_name_folder = !pattern.glob().glob().contains('*');
            pattern.is_match(path) || (may_name_folder && path.ancestors().any(|folder| pattern.is_match(folder)))
        };
        let matching = self.particular.iter().filter(|(patterns, _)| patterns.iter().any(covers));
        let tables: Vec<_> = matching.map(|(_, settings)| settings).rev().chain([&self.common]).collect();
        let mut linter = flags.clone();
        if tables.iter().find_map(|table| table.upstream) == Some(true) {
            (linter.options, linter.is_upstream) = (linter.options.upstream(true), true);
        }
        if tables.iter().find_map(|table| table.operands) == Some(true) {
            linter.options = linter.options.operands(true);
        }
        if let (None, Some(schema)) = (&flags.schema, tables.iter().find_map(|table| table.schema.as_ref())) {
            (linter.options, linter.schema) = (linter.options.schema(schema.clone()), Some(schema.clone()));
        }
        linter.forced = flags.forced.or(tables.iter().find_map(|table| table.dialect));
        linter
    }
}

pub(crate) struct ProjectReader<'r> {
    /// Where paths start.
    folder: &'r Path,
    /// Those that it has read, or tried to.
    pub(super) schemas: Vec<PathBuf>,
}

fn mistake(message: impl Into<String>, span: Range<usize>) -> Flaw {
    Flaw::new(ErrorKind::Config, message, span)
}

/// The value of `key`, if `read` takes it.
fn typed<'e, 't, T>(
    key: &str,
    entry: &'e ProjectEntry<'t>,
    wanted: &str,
    read: impl FnOnce(&'e DeValue<'t>) -> Option<T>,
) -> Result<T, Flaw> {
    read(entry.get_ref()).ok_or_else(|| mistake(format!("`{key}` must be {wanted}"), entry.span()))
}

impl<'r> ProjectReader<'r> {
    pub(crate) fn new(folder: &'r Path) -> Self {
        Self { folder, schemas: Vec::new() }
    }

    pub(crate) fn read(&mut self, text: &str) -> Result<Project, Flaw> {
        let top = DeTable::parse(text).map_err(|error| {
            Flaw::new(ErrorKind::Syntax, format!("invalid TOML: {}", error.message()), error.span().unwrap_or_default())
        })?;
        let mut project = Project { common: self.settings(top.get_ref(), "files")?, ..Project::default() };
        let Some(tables) = top.get_ref().get("files") else { return Ok(project) };
        const TABLES: &str = "tables, each headed `[[files]]`";
        for entry in typed("files", tables, TABLES, DeValue::as_array)?.iter() {
            let table = typed("files", entry, TABLES, DeValue::as_table)?;
            let settings = self.settings(table, "match")?;
            let matched = table.get("match").ok_or_else(|| mistake("this table has no `match`", entry.span()))?;
            let patterns = matched.get_ref().as_array().map_or(std::slice::from_ref(matched), |patterns| patterns);
            project.particular.push((patterns.iter().map(pattern).collect::<Result<_, _>>()?, settings));
        }
        Ok(project)
    }

    /// `other` is the one further key that `table` may have.
    fn settings(&mut self, table: &DeTable<'_>, other: &str) -> Result<ProjectSettings, Flaw> {
        let mut settings = ProjectSettings::default();
        for (key, entry) in table {
            let name = &**key.get_ref();
            let flag = || typed(name, entry, "`true` or `false`", DeValue::as_bool);
            let text = || typed(name, entry, "a string", DeValue::as_str);
            let here = |message: String| mistake(message, entry.span());
            match name {
                "upstream" => settings.upstream = Some(flag()?),
                "operands" => settings.operands = Some(flag()?),
                "schema" => settings.schema = Some(self.schema(text()?).map_err(here)?),
                "dialect" => settings.dialect = Some(Language::parse(text()?).map_err(here)?),
                _ if name == other => {}
                _ => {
                    let help = format!("the keys here are `upstream`, `operands`, `schema`, `dialect` and `{other}`");
                    let error = Error::new(ErrorKind::Config, format!("unknown key `{name:.64}`")).with_help(help);
                    return Err(Flaw { error, span: key.span() });
                }
            }
        }
        Ok(settings)
    }

    fn schema(&mut self, name: &str) -> Result<Value, String> {
        let path = self.folder.join(name);
        self.schemas.push(path.clone());
        // A pipe or a device might never end.
        if !path.is_file() {
            return Err(format!("there is no file `{}`", path.display()));
        }
        read_schema(&path).map_err(|failure| match failure {
            Failure::Usage(message) => message,
            _ => format!("the schema `{name}` cannot be read{}", first_flaw(&path).unwrap_or_default()),
        })
    }
}

/// Reading a schema draws its flaw on standard error, which an editor does not show.
fn first_flaw(path: &Path) -> Option<String> {
    let file = TextFile::read(path).ok()?;
    let flaw = files::read_tree(&file).err()?;
    Some(format!(": line {}: {}", Positions::default().of(&file.text, flaw.span.start).0, flaw.error.message()))
}

fn pattern(entry: &ProjectEntry<'_>) -> Result<GlobMatcher, Flaw> {
    let text = typed("match", entry, "a pattern, or a list of patterns", DeValue::as_str)?;
    let within = text.strip_prefix("./").unwrap_or(text);
    if within.contains('\\') || within.split('/').any(|part| matches!(part, "" | "." | "..")) {
        let message = "a pattern names files from this folder down, with `/` between its parts, as in `graphs/**`";
        return Err(mistake(message, entry.span()));
    }
    let glob = GlobBuilder::new(within).literal_separator(true).build();
    glob.map(|glob| glob.compile_matcher())
        .map_err(|error| mistake(format!("invalid pattern: {}", error.kind()), entry.span()))
}
