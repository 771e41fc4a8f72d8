//! The commands that take one source and one set of data: `eval`, `render`, `explain` and `disasm`.

use polyexpr::{Engine, Options, Value};

use crate::args::{Disasm, Eval, Explain, Render};
use crate::files::TextFile;
use crate::output::{self, Outcome};
use crate::session::Script;

pub(crate) fn eval(args: &Eval) -> Outcome {
    print_value(
        &args.source.load()?,
        &args.data.engine(),
        args.options.to_options_with(&args.data)?,
        &args.data.load()?,
        args.raw,
    )
}

pub(crate) fn print_value(script: &Script, engine: &Engine, options: Options, data: &Value, raw: bool) -> Outcome {
    let program = script.compile(engine, &script.options_for(data, options))?;
    let mut line = Vec::new();
    program
        .eval(data)
        .and_then(|value| output::push_value(&mut line, &value, raw))
        .map_err(|error| script.fault(&error))?;
    output::print(&line)
}

pub(crate) fn render(args: &Render) -> Outcome {
    let file = if args.keep_crlf { TextFile::read_exactly(&args.template)? } else { TextFile::read(&args.template)? };
    let (script, data) = (Script::new(args.dialect, file)?, args.data.load()?);
    let program =
        script.compile(&args.data.engine(), &script.options_for(&data, args.options.to_options_with(&args.data)?))?;
    output::print(program.render(&data).map_err(|error| script.fault(&error))?.as_bytes())
}

pub(crate) fn explain(args: &Explain) -> Outcome {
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
