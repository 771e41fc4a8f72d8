//! The commands that take one source and one set of data: `eval`, `render`, `explain` and `disasm`.

use std::path::{Path, PathBuf};

use polyexpr::{Dialect, Engine, Options, Value};

use crate::args::{Disasm, Eval, Explain, Render};
use crate::documents::htx::has_page_markup;
use crate::files::TextFile;
use crate::output::{self, Failure, Layout, Outcome};
use crate::session::Script;

pub(crate) fn eval(args: &Eval) -> Outcome {
    refuse_strays(&args.records, ", or add `--lines` for a result for each record in it")?;
    print_value(
        &args.source.load()?,
        &args.data.engine(),
        args.options.to_options_with(&args.data)?,
        &args.data.load()?,
        Layout { raw: args.raw, pretty: args.pretty },
    )
}

/// Newcomers name the data as `jq` takes it, or leave out the quotes around a source.
fn refuse_strays(strays: &[PathBuf], other_way: &str) -> Outcome {
    let Some(stray) = strays.first() else { return Ok(()) };
    let (name, is_file) = (stray.display(), stray.exists() || stray.extension().is_some() || stray == Path::new("-"));
    Err(Failure::Usage(match is_file {
        true => format!("a file of data needs a flag: write `--data {name}`{other_way}"),
        false => format!("unexpected argument `{name}`; put a source with blanks in quotes, and data after `--data`"),
    }))
}

pub(crate) fn print_value(script: &Script, engine: &Engine, options: Options, data: &Value, layout: Layout) -> Outcome {
    let program = script.compile(engine, &script.options_for(data, options))?;
    let mut line = Vec::new();
    program
        .eval(data)
        .and_then(|value| output::push_value(&mut line, &value, layout))
        .map_err(|error| script.fault(&error))?;
    output::print(&line)
}

pub(crate) fn render(args: &Render) -> Outcome {
    refuse_strays(&args.strays, "")?;
    let dialect = args.dialect.unwrap_or(Dialect::HtxPage);
    if dialect != Dialect::HtxFile && (args.fragment || !args.layouts.is_empty()) {
        return Err(Failure::Usage("--layout and --fragment are for whole pages; add `-d htx-file`".into()));
    }
    let read = if args.keep_crlf { TextFile::read_exactly } else { TextFile::read };
    let file = read(&args.template)?;
    if args.dialect.is_none() && has_page_markup(&file.text) {
        output::say(format_args!(
            "warning: {}: its `<htx...>` tags are printed as they stand; to render it as a whole page, add `-d htx-file`",
            file.name
        ));
    }
    let layouts = args.layouts.iter().map(|path| Ok(read(path)?.text)).collect::<Outcome<Vec<_>>>()?;
    let (script, data) = (Script::new(dialect, file)?, args.data.load()?);
    let options = args.options.to_options_with(&args.data)?.layouts(layouts).fragment(args.fragment);
    let program = script.compile(&args.data.engine(), &script.options_for(&data, options))?;
    output::print(program.render(&data).map_err(|error| script.fault(&error))?.as_bytes())
}

pub(crate) fn explain(args: &Explain) -> Outcome {
    refuse_strays(&args.strays, "")?;
    print_explanation(
        &args.source.load()?,
        &args.data.engine(),
        args.options.to_options_with(&args.data)?,
        &args.data.load()?,
    )
}

pub(crate) fn print_explanation(script: &Script, engine: &Engine, options: Options, data: &Value) -> Outcome {
    let options = script.options_for(data, options);
    script.compile(engine, &options)?;
    let explanation =
        engine.explain(script.dialect, &script.source, &options, data).map_err(|error| script.fault(&error))?;
    output::print(format!("{explanation}\n").as_bytes())?;
    explanation.result().map(|_| ()).map_err(|error| script.fault(error))
}

pub(crate) fn disasm(args: &Disasm) -> Outcome {
    let script = args.source.load()?;
    let listing = Engine::new().disassemble(script.dialect, &script.source, &args.options.to_options()?);
    output::print(listing.map_err(|error| script.fault(&error))?.as_bytes())
}
