//! Seeded property tests.

mod forms;
mod generate;
mod json_text;
mod routes;

use std::cell::Cell;

use polyexpr::{Dialect, Engine, ErrorKind, Value};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use serde_json::json;

fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Config::default() }
}

#[test]
fn every_route_agrees_and_stays_within_the_computed_stack() {
    const CASES: u32 = 6_000;
    let (engine, answered, refused) = (routes::engine(), Cell::new(0), Cell::new(0));
    let outcome = TestRunner::new(config(CASES)).run(&prop::collection::vec(any::<u8>(), 0..200), |bytes| {
        let generate::Sample { dialect, source, options, data } = generate::sample(&bytes);
        match routes::agree(&engine, dialect, &source, &options, &data) {
            Ok(_) => answered.set(answered.get() + 1),
            Err(error) => refused.set(refused.get() + u32::from(error.kind() == ErrorKind::Syntax)),
        }
        Ok(())
    });
    outcome.unwrap();
    // Were most programs invalid, only the error paths would have been compared.
    assert!(answered.get() > CASES / 2 && refused.get() < CASES / 8, "{answered:?} answered, {refused:?} refused");
}

/// Text that is rich in whatever means something to HTML, Markdown or a template.
fn markup() -> impl Strategy<Value = String> {
    let pieces = [
        "<",
        ">",
        "\"",
        "'",
        "&",
        "&lt;",
        "*",
        "**",
        "`",
        "[",
        "](",
        ")",
        "{{ a }}",
        "__a__",
        "javascript:",
        "http://",
        " ",
        "\n",
        "é",
        "a",
        "plain words",
    ];
    prop::collection::vec(prop::sample::select(pieces.to_vec()), 0..24).prop_map(|pieces| pieces.concat())
}

fn unescape(html: &str) -> String {
    [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&#039;", "'"), ("&amp;", "&")]
        .iter()
        .fold(html.into(), |text: String, (entity, c)| text.replace(entity, c))
}

fn render(template: &str, text: &str) -> String {
    let data = json!({"a": "SCANNED", "v": text, "m": {"v": text}, "list": [text]});
    Engine::new().compile(Dialect::HtxPage, template).unwrap().render(&data).unwrap()
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn data_stays_text_through_tags_and_placeholders(text in markup()) {
        for template in ["{{ v }}", "{{ m.v }}", "{{ each x in list }}{{ x }}{{ endeach }}", "{{ join(list, \"\") }}", "__v__", "__m.v__"] {
            let html = render(template, &text);
            prop_assert!(!html.contains(['<', '>', '"', '\'']), "{template}: {html}");
            prop_assert_eq!(&unescape(&html), &text);
        }
        let as_json = render("__list__", &text);
        prop_assert!(!as_json.contains(['<', '>', '"', '\'']), "{as_json}");
        prop_assert_eq!(serde_json::from_str::<Vec<String>>(&unescape(&as_json)).unwrap(), [text]);
    }

    #[test]
    fn markdown_adds_only_its_own_tags_and_safe_links(text in markup()) {
        let html = render("{{! md(v) }}", &text);
        for link in html.split("<a href=\"").skip(1) {
            prop_assert!(!link.starts_with("javascript:"), "{html}");
        }
        let tags = ["<strong>", "</strong>", "<em>", "</em>", "<code>", "</code>", "</a>", "<a href=\"", "\">"];
        let bare = tags.iter().fold(html.clone(), |html, tag| html.replace(tag, " "));
        prop_assert!(!bare.contains(['<', '>', '"', '\'']) && !bare.contains("SCANNED"), "{html}");
    }

    #[test]
    fn doubles_survive_json_text(bits in any::<u64>()) {
        let x = f64::from_bits(bits);
        prop_assume!(x.is_finite());
        let back: Value = serde_json::from_str(&serde_json::to_string(&Value::from(x)).unwrap()).unwrap();
        prop_assert_eq!((back.type_of(), back.as_f64().map(f64::to_bits)), (polyexpr::Type::Double, Some(bits)));
    }

    #[test]
    fn maps_agree_with_a_list_of_pairs(keys in prop::collection::vec("(a long common head)?[ab]{0,5}(, and tail)?", 0..40), probe in "[ab]{0,5}") {
        let mut model: Vec<(&str, i64)> = Vec::new();
        for (key, value) in keys.iter().zip(0..) {
            match model.iter_mut().find(|(known, _)| known == key) {
                Some(entry) => entry.1 = value,
                None => model.push((key, value)),
            }
        }
        let map = Value::map(keys.iter().zip(0_i64..));
        let entries = map.entries().unwrap().map(|(key, value)| (key.as_str().unwrap(), value.as_i64().unwrap()));
        prop_assert_eq!(&entries.collect::<Vec<_>>(), &model);
        for key in keys.iter().chain([&probe]) {
            prop_assert_eq!(map.get(key).and_then(Value::as_i64), model.iter().find(|(known, _)| known == key).map(|entry| entry.1));
        }
    }
}

/// JSON with the numbers, escapes and repeated keys that readers get wrong.
fn json() -> impl Strategy<Value = String> {
    let number = prop_oneof![
        "-?(0|[1-9][0-9]{0,21})(\\.[0-9]{1,17})?([eE][+-]?[0-9]{1,3})?",
        "-?(0|[1-9][0-9]{0,7})\\.[0-9]{1,8}",
        "-?(922337203685477580|1844674407370955161)[0-9]",
    ];
    let text = r#""([a-c é😀]{0,20}|\\["\\/bfnrt]|\\u00[0-7e][0-9aF]|\\ud83d\\uDE00){0,4}""#;
    prop_oneof![number, text, "true|false|null"].prop_recursive(4, 24, 5, move |inner| {
        let entry = (prop_oneof![r#""(a|b|\\u0061|a\.b)""#, text], "[ \t\r\n]{0,2}", inner.clone());
        let entry = entry.prop_map(|(key, space, value)| format!("{space}{key}{space}:{space}{value}{space}"));
        prop_oneof![
            prop::collection::vec(inner, 0..5).prop_map(|items| format!("[{}]", items.join(", "))),
            prop::collection::vec(entry, 0..5).prop_map(|entries| format!("{{{}}}", entries.join(","))),
        ]
    })
}

#[test]
fn json_text_means_what_it_means_to_serde_json_whole_or_damaged() {
    const CASES: u32 = 2_000;
    let damage = (any::<prop::sample::Index>(), prop::sample::select(b"\"\\{}[],:0-.eu d\n\0\xff\xc3".to_vec()));
    let (whole, refused) = (Cell::new(0), Cell::new(0));
    let outcome = TestRunner::new(config(CASES)).run(&(json(), damage), |(text, (at, byte))| {
        whole.set(whole.get() + u32::from(json_text::agrees_with_serde_json(text.as_bytes())));
        let (before, after) = text.as_bytes().split_at(at.index(text.len()));
        for damaged in [before, &[before, &after[1..]].concat(), &[before, &[byte], after].concat()] {
            refused.set(refused.get() + u32::from(!json_text::agrees_with_serde_json(damaged)));
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(whole.get() > CASES / 2 && refused.get() > CASES, "{whole:?} whole, {refused:?} refused");
}
