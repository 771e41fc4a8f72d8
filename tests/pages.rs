//! What a host learns from a whole page, besides its text.

use polyexpr::{Dialect, Engine, Options, Program, Value};
use pretty_assertions::assert_eq;
use serde_json::json;

fn page(source: &str) -> Program {
    Engine::new().compile(Dialect::HtxFile, source).unwrap()
}

#[test]
fn directives_are_read_in_each_form() {
    let declared = [
        (
            "<htx:type> bird\n</htx:type><htx:where>a=__slug__</htx:where>",
            json!({"type": "bird", "where": "a=__slug__"}),
        ),
        ("<htx:id>1</htx:id><htx:id value=\"2\"/><htx:x-y name='a>b' />", json!({"id": "2", "x-y": "a>b"})),
        ("<htx:order by=\"age\"></htx:order><htx:a by=\"age\"/>", json!({"order": "age", "a": ""})),
        ("<htx:a name=\"n\" value=\"v\"> </htx:a><htx:b value=\"v\">c</htx:b>", json!({"a": "v", "b": "c"})),
        (
            "<htx:howmany>25</htx:howmany><htx:fields>a, b ,c</htx:fields>",
            json!({"howmany": 25, "fields": ["a", "b", "c"]}),
        ),
        ("<htx:howmany>0</htx:howmany>", json!({"howmany": 10})),
        ("<htx:howmany>lots</htx:howmany>", json!({"howmany": 10})),
        ("<htx:where.x>1</htx:where.x><htx:open><htx:1a/><htx:response>r</htx:response>", json!({})),
    ];
    for (text, expected) in declared {
        for source in [format!("{text}<htx>x</htx>"), format!("<htx>x<htx:slug>s</htx:slug></htx>{text}")] {
            assert_eq!(json!(page(&source).directives()), expected, "{source}");
        }
    }
}

#[test]
fn the_last_response_of_a_key_wins_wherever_it_stands() {
    let source = "<htx:response> d </htx:response><htx:responseError>1</htx:responseError>\
        <htx>x<htx:response name=\"ERROR\">2</htx:response><htx:responseOk>3</htx:responseOk></htx>\
        <htx:responseAny name=\"ok\">%%id%% __a__</htx:responseAny>";
    assert_eq!(json!(page(source).responses()), json!({"default": "d", "error": "2", "ok": "%%id%% __a__"}));
    let upstream = Engine::new().compile_with(Dialect::HtxFile, source, &Options::new().upstream(true)).unwrap();
    assert_eq!(upstream.responses().unwrap().get("error"), Some(&Value::from("1")));
    assert_eq!(Engine::new().compile(Dialect::HtxPage, source).unwrap().responses(), None);
}

#[test]
fn the_cache_tells_layouts_apart() {
    let (engine, layouts) = (Engine::new(), Options::new().layouts(["(__content__)", "<!doctype html>__content__"]));
    let options = [Options::new(), Options::new().layouts(["[__content__]"]), layouts.clone(), layouts.fragment(true)];
    let render = |options| engine.cached_with(Dialect::HtxFile, "x", &options).unwrap().render(&Value::NULL).unwrap();
    assert_eq!(options.map(render), ["x", "[x]", "<!doctype html>(x)", "(x)"]);
}

#[test]
fn a_page_reads_only_the_fields_that_it_names() {
    let list = page("<htx><htx:each>__name__<htx:nest name=\"eggs\">__colour__</htx:nest></htx:each></htx>");
    assert_eq!(list.reads().to_string(), "eggs, name, rows[*].eggs, rows[*].name");
}

#[test]
fn a_schema_of_rows_is_followed_into_items() {
    let eggs = json!({"type": "array", "items": {"properties": {"colour": true}}});
    let schema =
        json!({"properties": {"rows": {"type": "array", "items": {"properties": {"name": true, "eggs": eggs}}}}});
    let source =
        "<htx><htx:each>__nmae__<htx:nest name=\"eggs\">__colour__ __name__ __loop.count__</htx:nest></htx:each></htx>";
    let found =
        Engine::new().check(Dialect::HtxFile, source, &Options::new().schema(Value::from_serialize(&schema).unwrap()));
    assert_eq!(
        found.iter().map(|error| error.message()).collect::<Vec<_>>(),
        ["unknown variable `nmae`", "unknown variable `name`"]
    );
}
