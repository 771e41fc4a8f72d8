//! The changes that errors propose.

use polyexpr::{Dialect, Engine, Options, Value};
use pretty_assertions::assert_eq;
use serde_json::json;

fn options() -> Options {
    let user = json!({"properties": {"name": {"type": "string"}, "max-size": true}});
    let schema = json!({"properties": {"user": user, "a": true, "b": true, "inputs": true}});
    Options::new().schema(serde_json::from_value::<Value>(schema).unwrap())
}

/// `source` after each of the fixes of its findings.
fn fixed(dialect: &str, source: &str) -> Vec<String> {
    let findings = Engine::new().check(dialect.parse().unwrap(), source, &options());
    assert!(!findings.is_empty(), "{source}");
    let fixes = findings.iter().flat_map(|finding| finding.fixes());
    fixes.map(|(span, new)| [&source[..span.start], new, &source[span.end..]].concat()).collect()
}

#[test]
fn a_fix_mends_its_source() {
    for (dialect, source, mended) in [
        ("cel", "usr.name", "user.name"),
        ("cel", "user['nmae']", "user['name']"),
        ("cel", "math.abz(1)", "math.abs(1)"),
        ("cel", "user.name.startWith('a')", "user.name.startsWith('a')"),
        ("cel", "len(a)", "size(a)"),
        ("cel", "user.name.length > 1", "size(user.name) > 1"),
        ("cel", "a = 1", "a == 1"),
        ("cel", "a === 1", "a == 1"),
        ("cel", "a !== 1", "a != 1"),
        ("cel", "a => 1", "a >= 1"),
        ("cel", "user['max_size']", "user['max-size']"),
        ("htx", "{{ a =< 1 }}", "{{ a <= 1 }}"),
        ("htx", "{{ a || b }}", "{{ a or b }}"),
        ("yamlgraph-condition", "a => 1", "a >= 1"),
        ("yamlgraph-condition", "a > 1 | b > 1", "a > 1 or b > 1"),
        ("cel", "a or b", "a || b"),
        ("htx", "{{ uppercas(a) }}", "{{ uppercase(a) }}"),
        ("htx", "{{ a&&b }}", "{{ a and b }}"),
        ("htx", "{{ if !a }}{{ endif }}", "{{ if not a }}{{ endif }}"),
        ("htx", "{{ if a }}{{ else if b }}{{ endif }}", "{{ if a }}{{ elif b }}{{ endif }}"),
        ("yamlgraph-condition", "a > 1 || b > 1", "a > 1 or b > 1"),
        ("yamlgraph-condition", "a = 1", "a == 1"),
        ("yamlgraph-value", "{a + 1}", "{state.a + 1}"),
        ("yamlgraph-value", "{{ state.a }}", "{state.a}"),
        ("yamlgraph-path", "state.a", "{state.a}"),
        ("maverick", "input.a", "inputs.a"),
        ("maverick", "inputs.a && inputs.b", "inputs.a and inputs.b"),
        ("maverick", "inputs.a == 'x' or 'y'", "inputs.a == 'x' or inputs.a == 'y'"),
        ("maverick-template", "${{ inputs.a or 'x' }}", "${{ inputs.a if inputs.a else 'x' }}"),
        ("maverick-template", "to ${inputs.a}.", "to ${{ inputs.a }}."),
        ("maverick-template", "to {{ inputs.a }}.", "to ${{ inputs.a }}."),
    ] {
        assert_eq!(fixed(dialect, source), [mended]);
        assert!(Engine::new().check(dialect.parse().unwrap(), mended, &options()).is_empty(), "{mended}");
    }
}

#[test]
fn a_fault_may_have_several_fixes_or_none() {
    assert_eq!(fixed("yamlgraph-value", "{state.a + b}"), ["{state.a + state.b}", "{state.a + 'b'}"]);
    assert_eq!(fixed("yamlgraph-value", "{{ state.a + 1 }}"), [""; 0]);
    assert_eq!(fixed("cel", "user.address"), [""; 0]);
}

#[test]
fn no_fix_is_offered_that_would_mean_something_else() {
    for (dialect, source) in [
        ("cel", "user.max_size"),
        ("cel", "a =! b"),
        ("htx", "{{ a | uppercase }}"),
        ("maverick", "inputs.a | default('x')"),
        ("maverick", "inputs.a => inputs.b"),
    ] {
        assert_eq!(fixed(dialect, source), [""; 0]);
    }
}

#[test]
fn new_help_takes_the_fixes_away() {
    let error = Engine::new().compile(Dialect::Cel, "a = 1").unwrap_err();
    assert_eq!(error.clone().with_message("no").fixes(), [(2..3, "==")]);
    assert_eq!(error.with_help("ask").fixes(), []);
}
