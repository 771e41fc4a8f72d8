//! Regexes: RE2's syntax, ordinary patterns within the default limits, and a verdict that never depends on the past.

use polyexpr::Dialect::Cel;
use polyexpr::{Engine, Error, ErrorKind, Limit, Limits, Options, Program, Value};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::json;

fn matches(pattern: &str, text: &str) -> Result<bool, Error> {
    Engine::new().compile(Cel, "s.matches(p)")?.test(&json!({"s": text, "p": pattern}))
}

fn within(steps: usize, source: &str) -> Program {
    Engine::new().compile_with(Cel, source, &Options::new().limits(Limits::new().with(Limit::Steps, steps))).unwrap()
}

/// The answers of this test and the next are those of google-re2 1.1.
#[test]
fn what_re2_accepts_means_the_same() {
    // A pattern, a text that it matches, and one that it does not.
    let rows = [
        (r"^[\d-+]$", "-", "A"),
        (r"^[]a]$", "]", "["),
        (r"^[a-c-e]$", "-", "d"),
        (r"^[[:alpha]$", ":", "b"),
        (r"^[^\p{Cc}\p{Cs}]$", "a", "\n"),
        (r"\x{D800}|^[\x{D7FF}-\x{DFFF}]", "\u{D7FF}", "\u{E000}"),
        (r"^[^\x00-\x{D7FF}\x{E000}-\x{FFFF}]$", "😀", "\u{E000}"),
        (r"^\pC$", "\u{AD}", "\u{378}"),
        (r"^\p{Zl}\P{^Han}$", "\u{2028}東", "\u{2028}a"),
        (r"(?P<n>a)|(?P<n>b)|(?<1é>c)", "b", "d"),
        (r"^a{01}b{,2}c{1000000000}$", "a{01}b{,2}c{1000000000}", "abc"),
        (r"^(?)a(?ii)*b(?i-i)c$", "aaBc", "aaBC"),
        (r"^(a(?i)b|c)d$", "Cd", "CD"),
        (r"^a+\Q\E?$", "", "b"),
        (r"^\Qa.\E+$", "a..", "a.a."),
        (r"^*a$+", "ba", "ab"),
        (r"^\_\ \101\0\x41$", "_ A\0A", "_ A0A"),
        (r"(?i)^\w$", "\u{212A}", "é"),
        (r"(?i)^\P{Lu}$", "1", "a"),
        (r"(?i)^[^k]$", "j", "\u{212A}"),
        (r"^\C\C$", "é", "東"),
        (r"a\C{3}$", "a東", "aé"),
        (r"^(a{10}){100}", &"a".repeat(1_000), &"a".repeat(999)),
        (&format!("^{}c{}$", "(?:a".repeat(40), "|b)?".repeat(40)), "aab", "aac"),
    ];
    for (pattern, matching, other) in rows {
        assert_eq!([matching, other].map(|text| matches(pattern, text).unwrap()), [true, false], "{pattern}");
    }
}

#[test]
fn what_re2_refuses_is_refused_with_the_cause() {
    let rows: [(&[&str], &str); 14] = [
        (&[r"[+-\d]", r"[\w.-\s]", r"[a-\pL]"], "a range ends in a class"),
        (&["[z-a]"], "ends before it starts"),
        (&["[]", "[^]", "[a-"], "`[` is not closed"),
        (&["[[:alfa:]]", "[[:a] b:]"], "class is unknown"),
        (&[r"\p{greek}", r"\p{Grek}", r"\p{Letter}", r"\p{Cn}", r"\p{Emoji}", r"\pl"], "not a Unicode class"),
        (&["a**", "a{2}{3}", "a*{2}", "a+??"], "a repetition is repeated"),
        (&["*", "a|+", "(?i)*", "{2}"], "nothing to repeat"),
        (&["a{2,1}"], "least count"),
        (&["a{1001,}", "(a{100}){11}", "((a{2,}b){30}){30}"], "at most 1000"),
        (&["(?x)a", "(?-)a", "(?i-)a", "(?i--s)a", "(?P=n)", "(?#a)"], "the flags are"),
        (&["(?P<>a)", "(?P<a.b>a)", "(?<a[0]>a)", "(?P<a"], "a group's name"),
        (&[r"\Z", r"\e", r"\E", r"[\b]", r"[\Q]", r"\é"], "not an escape"),
        (&[r"\x4", r"\x{}", r"\x{+41}", r"\x{110000}", r"\u0041"], "write a code point"),
        (&["(a", "a)"], "`(`"),
    ];
    for (patterns, cause) in rows {
        for pattern in patterns {
            let error = matches(pattern, "a").expect_err(pattern);
            assert!(error.kind() == ErrorKind::Value && error.message().contains(cause), "{pattern}: {error}");
        }
    }
}

#[test]
fn the_deepest_pattern_in_the_deepest_source_fits_the_stack() {
    let nested = |depth| format!("{}c{}", format!("({}abcd|abce", "a|".repeat(20)).repeat(depth), ")*".repeat(depth));
    let run = move || {
        let source = format!("{}'b'.matches('{}'){}", "[".repeat(245), nested(50), "]".repeat(245));
        let options = Options::new().limits(Limits::new().with(Limit::Depth, 250).with(Limit::DataDepth, 250));
        assert!(Engine::new().compile_with(Cel, &source, &options).unwrap().eval(&Value::NULL).is_ok());
        for pattern in [nested(51), format!("a{}", "*(?i)".repeat(5_000))] {
            assert!(matches(&pattern, "a").unwrap_err().message().contains("nest at most 50"));
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(run).unwrap().join().unwrap();
}

#[test]
fn forms_are_validated_in_every_script_at_a_price_by_the_byte() {
    let scripts =
        ["Zoë naïve ", "Посылка 3 ", "وصل الطرد ", "包裹第三天就到了一切", "소포가 도착했어요 ", "𐐀𐐁𐐂𐐃𐐄𐐅𐐆𐐇𐐈𐐉"];
    let lines: Vec<_> = scripts.iter().cycle().take(600).map(|unit| unit.repeat(25)).collect();
    let bytes: usize = lines.iter().map(String::len).sum();
    for (pattern, most) in [(r"^[\pL\pN ]{1,255}$", 255), (r"^\PC{1,500}$", 500), (r"(?i)^[\pL\pN\s]{0,1000}$", 1_000)]
    {
        // A quarter of the steps may go into compiling, which is why there are more than the searches need.
        let program = within(2 * bytes, &format!("lines.all(s, s.matches(r'{pattern}'))"));
        assert!(program.test(&json!({"lines": lines})).unwrap(), "{pattern}");
        assert_eq!([most, most + 1].map(|count| matches(pattern, &"東".repeat(count)).unwrap()), [true, false]);
    }
}

#[test]
fn literal_patterns_are_compiled_with_the_program() {
    let tests = (0..40).map(|n| format!(r"s.matches(r'^[\pL\pN ]{{1,{}}}$')", 255 - n));
    let program = Engine::new().compile(Cel, &tests.collect::<Vec<_>>().join(" && ")).unwrap();
    let data = json!({"s": "東京 2026"});
    assert_eq!(allocation_counter::measure(|| assert!(program.test(&data).unwrap())).count_total, 0);
}

#[test]
fn a_pattern_from_the_data_is_not_compiled_for_each_record() {
    let (program, data) = (within(1_000_000, "s.matches(p)"), json!({"s": "東京", "p": r"^[\pL ]{1,254}$"}));
    let [first, second] = [(); 2].map(|()| allocation_counter::measure(|| assert!(program.test(&data).unwrap())));
    assert!(first.count_total > 500 && second.count_total < 10, "{first:?} {second:?}");
}

#[test]
fn ordinary_text_stays_cheap_for_a_pattern_with_a_huge_dfa() {
    let data = json!({"lines": vec!["the.secretary.of.the.board@mail.head-office.example.org"; 100_000]});
    for pattern in [r"^[\pL\pN._%+-]{1,64}@[\pL\pN.-]{1,255}\.\pL{2,63}$", "^.{1,64}@.{1,255}$", "(?i)secret.{0,40}@"] {
        assert!(within(4_000_000, &format!("lines.all(s, s.matches(r'{pattern}'))")).test(&data).expect(pattern));
    }
}

#[test]
fn a_list_of_words_is_searched_in_many_records() {
    let word = |n: u64| (0..6).map(|at| char::from(b'a' + (n.pow(2) * 7_919 / 26_u64.pow(at) % 26) as u8)).collect();
    let (listed, others): (Vec<String>, Vec<String>) =
        ((300..800).map(word).collect(), (900..9_000).map(word).collect());
    let mut lines: Vec<_> = others.windows(10).map(|words| words.join(" ")).collect();
    lines.push(format!("so {}s!", listed[321].to_uppercase()));
    for pattern in [format!(r"(?i)\b({})s?\b", listed.join("|")), format!(r"(?i)\b{}s?\b", listed.join(r"s?\b|\b"))] {
        let program = Engine::new().compile(Cel, &format!("size(lines.filter(s, s.matches(r'{pattern}')))")).unwrap();
        assert_eq!(program.eval(&json!({"lines": lines})).unwrap(), 1.into());
    }
}

#[test]
fn ten_thousand_rules_with_a_pattern_each_fit_the_default_cache() {
    let engine = Engine::new();
    let rule = |n: usize| match n % 10 {
        0 => format!(r"title.matches(r'^\pL+ {n}$')"),
        1 => format!(r"mail.matches(r'(?i)^[\w.+-]+@host{n}\.example\.(com|org)$')"),
        _ => format!("name.matches('^t{n}-[a-z]+$')"),
    };
    let rules: Vec<_> = (0..10_000).map(rule).collect();
    let compile_all = || rules.iter().for_each(|rule| drop(engine.cached(Cel, rule).unwrap()));
    compile_all();
    assert_eq!(allocation_counter::measure(compile_all).count_total, 0, "{} bytes", engine.cache_weight());
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::with_cases(150) })]

    #[test]
    fn the_first_and_the_tenth_evaluation_agree_under_any_limits(
        pattern in r"\^?(a|é|\.|\\pL|\[ab\]|\\b|\(a\|b東\)){1,2}(\*|\{2,30\}|a\.\{14\})?(b|\$)",
        texts in prop::collection::vec("[abé東 ]{0,60}", 1..4),
        is_literal: bool,
        (steps, memory) in (4.0..18.0_f64, 10.0..22.0_f64),
    ) {
        let limits = Limits::new().with(Limit::Steps, steps.exp2() as usize).with(Limit::MemoryBytes, memory.exp2() as usize);
        let source = format!("texts.map(s, s.matches({}))", if is_literal { format!("r'{pattern}'") } else { "p".into() });
        let program = Engine::new().compile_with(Cel, &source, &Options::new().limits(limits)).unwrap();
        let data = json!({"texts": texts, "p": pattern});
        let verdict = || program.eval(&data).map_err(|error| (error.kind(), error.limit()));
        let first = verdict();
        for _ in 1..10 {
            prop_assert_eq!(&verdict(), &first);
        }
        prop_assert_eq!(std::thread::scope(|scope| scope.spawn(verdict).join().unwrap()), first);
    }
}
