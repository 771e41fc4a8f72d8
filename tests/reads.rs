//! What a program reads of its data.

use polyexpr::{Dialect, Engine, Reads};
use pretty_assertions::assert_eq;

/// The paths of the tree, with `!` after what is read whole.
fn paths(reads: &Reads, path: &str) -> Vec<String> {
    let each = reads.each().map(|each| paths(each, &format!("{path}[*]")));
    let fields = reads.fields().map(|(name, reads)| paths(reads, &format!("{path}.{name}")));
    let below: Vec<_> = each.into_iter().chain(fields).flatten().collect();
    if below.is_empty() { vec![format!("{path}{}", if reads.is_whole() { "!" } else { "" })] } else { below }
}

fn check(dialect: Dialect, cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        let program = Engine::new().compile(dialect, *source).unwrap();
        assert_eq!(paths(program.reads(), "").join(" "), *expected, "{source}");
    }
}

#[test]
fn reads_go_through_loops_and_bindings() {
    check(
        Dialect::Cel,
        &[
            ("items.exists(i, i.qty > 4)", ".items[*].qty"),
            ("a.all(x, x.b.exists(y, y.c == x.d.e + 1))", ".a[*].b[*].c .a[*].d.e"),
            ("cel.bind(s, spec.template, s.name == 'a' && has(s.owner))", ".spec.template.name .spec.template.owner"),
            (
                "(a + b.c).filter(x, x.on).map(x, x.port).all(p, p.n > 0)",
                ".a[*].on .a[*].port.n .b.c[*].on .b.c[*].port.n",
            ),
            ("(flag ? a : b).x > 1", ".a.x .b.x .flag"),
            ("a.?b.orValue({'c': d}).c.e > 1", ".a.b.c.e .d.e"),
            ("[a, b].exists(x, x.ok)", ".a.ok .b.ok"),
        ],
    );
}

#[test]
fn only_what_is_used_whole_is_read_whole() {
    check(
        Dialect::Cel,
        &[
            ("a.b", ".a.b!"),
            ("a == b.c", ".a! .b.c!"),
            ("a != null && size(b) > 0 && type(c) == map", ".a .b[*] .c .map"),
            ("m[key].x > 1 && l[0].y > 1", ".key .l[*].y .m[*].x"),
            ("'x' in tags && kind in ['a', 'b'] && a in b", ".a! .b[*]! .kind .tags[*]"),
            ("items.filter(i, i.on)", ".items[*]!"),
            ("size(m) > 0 && m.a.b > 1", ".m[*].b"),
            ("1 + 2", ""),
        ],
    );
}

#[test]
fn every_language_has_reads() {
    check(
        Dialect::Htx,
        &[(
            "{{ each p in posts }}{{ if p.tags }}{{ p.title }}{{ endif }}{{ endeach }}",
            ".posts[*].tags[*] .posts[*].title!",
        )],
    );
    check(Dialect::Maverick, &[("steps.a.output.items[0].n == 'a'", ".steps.a.output.items[*].n")]);
    check(Dialect::YamlGraphCondition, &[("critique.score < 0.8", ".critique.score")]);
    check(Dialect::AgentPath, &[("parent.input.user.name", ".parent.input.user.name!")]);
}

#[test]
fn reads_print_as_paths() {
    let printed = |source| Engine::new().compile(Dialect::Cel, source).unwrap().reads().to_string();
    assert_eq!(printed("a.all(x, x['b c'].d > n)"), r#"a[*]["b c"].d, n"#);
    assert_eq!(printed("1"), "");
}

#[test]
fn a_long_path_makes_no_deep_tree() {
    let program = Engine::new().compile(Dialect::Cel, &vec!["a"; 50_000].join(".")).unwrap();
    assert_eq!(paths(program.reads(), ""), [".a".repeat(64) + "!"]);
}

#[test]
fn a_program_tells_which_scalars_it_may_make() {
    // Whether it may make the string `red` as its result, and inside its result.
    for (dialect, source, expected) in [
        (Dialect::Cel, "a.b[i]", (false, false)),
        (Dialect::Cel, "a == 'red' ? a : 'none'", (false, false)),
        (Dialect::Cel, "l.filter(x, x != 'red').map(x, {'k': x})", (false, false)),
        (Dialect::Cel, "string(a)", (true, false)),
        (Dialect::Cel, "a + b", (true, false)),
        (Dialect::Cel, "[a + b]", (false, true)),
        (Dialect::Cel, "a.split(',')", (false, true)),
        (Dialect::Cel, "a.split(',')[0]", (true, true)),
        (Dialect::Cel, "l.map(x, string(x)).map(y, y)[i]", (true, true)),
        (Dialect::Cel, "cel.bind(x, a.trim(), x)", (true, true)),
        (Dialect::Cel, "a.?b.orValue('red')", (true, true)),
        (Dialect::YamlGraphValue, "{state.log + ['blue']}", (true, false)),
        (Dialect::YamlGraphValue, "{state.log + ['red']}", (true, true)),
        (Dialect::Htx, "{{ a }}", (true, false)),
    ] {
        let (program, red) = (Engine::new().compile(dialect, source).unwrap(), "red".into());
        assert_eq!((program.may_make(&red, false), program.may_make(&red, true)), expected, "{source}");
    }
}
