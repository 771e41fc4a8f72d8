//! Whole pages in `render`, `batch` and `check`.

use pretty_assertions::assert_eq;

use crate::Folder;
use crate::check::finds_the_planted_faults;

const LIST: &str = "<htx:type>bird</htx:type>\n<htx>\n<htx:each>(__name__)</htx:each>\n</htx>\n";

fn site() -> Folder {
    Folder::new()
        .with("list.htx", LIST)
        .with("rows.json", r#"[{"name": "Wren"}, {"name": "Owl"}]"#)
        .with("inner.htx", "<main>__content__</main>")
        .with("_layout.htx", "\u{feff}<!DOCTYPE html>\r\n__content__")
}

#[test]
fn layouts_wrap_a_page_innermost_first() {
    let page = ["render", "-d", "htx-file", "list.htx", "--as", "rows", "--data", "rows.json"];
    let render = |flags: &[&str]| site().run(&[&page, flags].concat());
    assert_eq!(render(&[]).ok(), "(Wren)(Owl)");
    let layouts = ["--layout", "inner.htx", "--layout", "_layout.htx"];
    assert_eq!(render(&layouts).ok(), "<!DOCTYPE html>\n<main>(Wren)(Owl)</main>");
    assert_eq!(render(&[&layouts[..], &["--fragment"]].concat()).ok(), "<main>(Wren)(Owl)</main>");
    render(&["--layout", "inner.htx", "--layout", "rows.json"]).fails(1, "layout 2 has no `__content__`");
    render(&["--layout", "absent.htx"]).fails(2, "cannot read absent.htx");
}

#[test]
fn the_default_dialect_says_when_a_page_needs_another() {
    let run = site().run(&["render", "list.htx", "--var", "name=Wren"]);
    run.fails(0, "-d htx-file");
    assert_eq!(run.out, LIST.replace("__name__", "Wren"));
    assert_eq!(site().run(&["render", "list.htx", "-d", "htx-page"]).err, "");
    assert_eq!(site().run(&["render", "inner.htx"]).err, "");
    site().run(&["render", "list.htx", "--layout", "inner.htx"]).fails(2, "-d htx-file");
}

#[test]
fn a_reply_has_the_directives_and_responses_even_if_rendering_fails() {
    let page = "<htx:howmany>3</htx:howmany><htx:responseRedirect>/b/%%id%%</htx:responseRedirect><htx>__n__</htx>";
    let reply = |data: &str| {
        Folder::new().pipe(&["batch"], format!(r#"{{"dialect": "htx-file", "source": "{page}", "data": {data}}}"#)).ok()
    };
    let declared = r#","directives":{"howmany":3},"responses":{"redirect":"/b/%%id%%"}}"#;
    assert_eq!(reply(r#"{"n": 1}"#), format!("{{\"value\":\"1\"{declared}\n"));
    let failed = reply(r#"{"rows": [1]}"#);
    assert!(failed.starts_with(r#"{"error":{"kind":"type""#) && failed.contains(declared), "{failed}");
}

#[test]
fn check_reads_a_page_whole() {
    let page = r#"¶<htx:tpye>bird</htx:tpye> ¶<htx:order>newest
<htx:response name="success">{{ never parsed</htx:response>
<htx>
<h1>{{ ¶title }} __slug__</h1>
<htx:each>§{{ if name }}__name__</htx:each>{{ endif }}
<htx:each>§<htx:nest name=eggs>{{ §colur(1) }}</htx:nest> ¶<htx:rell>§</htx:rel></htx:each>
</htx> {{ nor this
¶<htx:none>No birds.</htx:none>"#;
    finds_the_planted_faults("list.htx", page, &[]);
    finds_the_planted_faults("list.html", "§<htx:type>bird</htx:type><p>__name__</p>", &[]);
}

#[test]
fn a_schema_describes_the_row() {
    let page = "<htx><htx:each>__score__ __body__ {{ §scroe }}</htx:each></htx>";
    finds_the_planted_faults("list.htx", page, &["--schema", "schema.json"]);
    finds_the_planted_faults("static.htx", "__score__ __§scroe__", &["--schema", "schema.json"]);
}

#[test]
fn check_knows_a_layout() {
    finds_the_planted_faults("_layout.htx", "<script>f({{a: 1}})</script>¶{{ title }}__content__ {{", &[]);
    finds_the_planted_faults("_layout.htx", "§<main>__contnet__</main>", &[]);
    finds_the_planted_faults("frame.htx", "<main>__content__</main> {{ a + b }}", &[]);
    finds_the_planted_faults("page.htx", "<htx>__content__ {{ a §+ b }}</htx>", &[]);
}
