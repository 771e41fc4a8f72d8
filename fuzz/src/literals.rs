//! What must hold of each parser, whatever text it is given.

use std::sync::LazyLock;

use polyexpr::{Dialect, Engine, ErrorKind, Value};

static ENGINE: LazyLock<Engine> = LazyLock::new(Engine::new);

/// Each parser, the function that says whether it takes a text, and what is true of every `x` that it gives.
const PARSERS: [(&str, &str, &str); 5] = [
    ("quantity", "isQuantity", "x.compareTo(x) == 0 && x.sign() == x.compareTo(quantity('0'))"),
    ("url", "isURL", "x.getHost().contains(x.getHostname()) && x.getHost().endsWith(x.getPort())"),
    ("semver", "isSemver", "x.compareTo(semver(s, true)) == 0"),
    ("ip", "isIP", "ip(string(x)) == x"),
    ("cidr", "isCIDR", "cidr(string(x)) == x && x.containsIP(x.ip()) && x.masked().containsCIDR(x)"),
];

/// These may fail, but alike on a literal, which is parsed with the program, and on data.
const USES: [&str; 8] = [
    "[quantity(s), quantity(s).add(quantity(s)).sub(7), quantity(s).isInteger(), quantity(s).asApproximateFloat()]",
    "quantity(s).asInteger()",
    "[url(s), url(s).getScheme(), url(s).getEscapedPath(), url(s).getQuery()]",
    "[semver(s, true), semver(s, true).major(), semver(s, true).patch()]",
    "[ip(s), ip(s).family(), ip(s).isGlobalUnicast(), ip.isCanonical(s)]",
    "[format.uri(), format.uuid(), format.byte(), format.date(), format.datetime()].map(f, f.validate(s))",
    "[format.dns1123Subdomain(), format.dns1035LabelPrefix(), format.qualifiedName()].map(f, f.validate(s))",
    "'a-1.5 é'.findAll(s)",
];

/// Panics where a parser contradicts itself on `text`.
pub fn check(text: &str) {
    let data = Value::map([("s", text)]);
    let run = |source: &str| ENGINE.cached(Dialect::CelKubernetes, source).expect("the source is valid").eval(&data);
    for (parser, predicate, law) in PARSERS {
        let is_valid = run(&format!("{predicate}(s)")).expect("a predicate takes any text") == true.into();
        match run(&format!("cel.bind(x, {parser}(s), [x].all(x, {law}))")) {
            Ok(holds) => assert!(is_valid && holds == true.into(), "{parser}: {law}"),
            // As in a cluster, `isURL` takes a fragment, or a host with no scheme, for part of the path. `url` does not.
            Err(_) if parser == "url" && (text.contains('#') || text.starts_with("//")) => {}
            Err(error) => assert!(!is_valid, "{parser}: {error}"),
        }
    }
    let literal: String = text.chars().map(|c| format!("\\U{:08x}", u32::from(c))).collect();
    let source = USES[text.len() % USES.len()];
    let inlined = source.replace("(s)", &format!("('{literal}')")).replace("(s,", &format!("('{literal}',"));
    let from_literal = ENGINE.compile(Dialect::CelKubernetes, &inlined).and_then(|program| program.eval(&Value::NULL));
    match (run(source), from_literal) {
        (Ok(computed), Ok(prepared)) => assert_eq!(computed, prepared, "{source}"),
        (Err(_), Err(_)) => {}
        (Err(error), _) | (_, Err(error)) => assert_eq!(error.kind(), ErrorKind::Limit, "{source}: {error}"),
    }
}
