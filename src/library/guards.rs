//! Functions that lowering inserts and that no source can name: each passes on, refuses or filters a value.

use crate::error::{Result, error, quote};
use crate::runtime::{Args, Context, Cost, Function, Looks, Passes};
use crate::value::{Types, Val};

/// `(value, function name)`: refuses null as an argument.
pub(crate) static NOT_NULL_ARGUMENT: Function =
    Function::new("not_null", &[Types::DYN, Types::STRING], Types::DYN, Cost::Fixed(1), |_, args| match args.get(0) {
        Val::Null => Err(error!(Type, "`{}` cannot take null or an absent value", args.text(1)?)),
        value => Ok(value),
    })
    .passing(Passes::Value)
    .looking(Looks::Through);

/// `(value, is required, JSON Schema type names...)`: checks a value against the field that it is for.
pub(crate) static FIT_FIELD: Function =
    Function::new("fit_field", &[Types::DYN, Types::BOOL, Types::STRING], Types::DYN, Cost::Scan(2), fit_field)
        .variadic();

/// `(map)`: its entries, less those that are null or whose key starts with `_`.
pub(crate) static PUBLIC_ENTRIES: Function =
    Function::new("public_entries", &[Types::MAP], Types::MAP, Cost::Fixed(2), |cx, args| {
        let map = args.get(0).as_map().ok_or_else(|| args.mismatch())?;
        let is_public = |(key, value): &(Val<'_>, Val<'_>)| {
            !matches!(value, Val::Null) && !key.as_str().is_some_and(|key| key.starts_with('_'))
        };
        let pairs = cx.slice(2 * map.len(), map.iter().filter(is_public).flat_map(<[_; 2]>::from))?;
        cx.map_from(pairs)
    });

/// The JSON Schema type that describes `value` most closely.
fn json_type(value: Val<'_>) -> &'static str {
    match value {
        Val::Null => "null",
        Val::Bool(_) => "boolean",
        Val::Int(_) | Val::Uint(_) => "integer",
        Val::Double(x) if x.fract() == 0.0 => "integer",
        Val::Decimal(d) if d.is_integer() => "integer",
        Val::Double(_) | Val::Decimal(_) => "number",
        _ if value.as_list().is_some() => "array",
        _ if value.as_map().is_some() => "object",
        _ => "string",
    }
}

fn fit_field<'a>(_: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    let (value, found) = (args.get(0), json_type(args.get(0)));
    let names = || args.values.iter().skip(2).filter_map(Val::as_str);
    let fits = |name: &str| name == found || (name, found) == ("number", "integer");
    match (value, args.get(1)) {
        (Val::Null, Val::Bool(true)) => Err(error!(Value, "the field is required, but its value is null")),
        (Val::Null, _) => Ok(value),
        _ if names().next().is_none() || names().any(fits) => Ok(value),
        _ => Err(error!(
            Type,
            "the field takes {}, but its value is `{found}`",
            names().map(quote).collect::<Vec<_>>().join(" or ")
        )),
    }
}
