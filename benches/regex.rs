//! Form-validation patterns against the `regex` crate: a warm search, as a whole evaluation, and compiling.

use std::hint::black_box;
use std::time::Instant;

use polyexpr::{Dialect, Engine, Value};

const FREE_TEXT: &str = r"^[\pL\pM\pN ]{1,255}$";

/// A name, a pattern, and a text that matches it when it is repeated so often.
const FORMS: [(&str, &str, &str, usize); 12] = [
    ("text, English", FREE_TEXT, "The parcel came on day 3 and all was well ", 6),
    ("text, French", FREE_TEXT, "Le colis est arrivé très tôt à Orléans ", 6),
    ("text, Russian", FREE_TEXT, "Посылка пришла на третий день ", 8),
    ("text, Arabic", FREE_TEXT, "وصل الطرد في اليوم الثالث ", 9),
    ("text, Hindi", FREE_TEXT, "पार्सल तीसरे दिन पहुँचा ", 10),
    ("text, Japanese", FREE_TEXT, "荷物は三日目にセンターへ届きました", 14),
    ("text, Chinese", r"^[\pL\pN ]{1,255}$", "包裹第三天就到了一切都很好", 19),
    ("printable", r"^\PC{1,500}$", "Très bien 👍 很好! ", 25),
    ("name", r"^\p{Lu}[\pL' -]{1,99}$", "Zoë O'Brien-Łukasiewicz", 1),
    ("address", r"^[\pL\pN._%+-]{1,64}@[\pL\pN.-]{1,255}\.\pL{2,63}$", "józef.nowak@poczta.przykład.pl", 1),
    ("host label", "^[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?$", "checkout-service-canary-7f9c", 1),
    ("UUID", "(?i)^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$", "3F2504E0-4F89-11D3-9A0C-0305E82C3301", 1),
];

/// The seconds that one call takes, at best.
fn best_time<T>(rounds: u32, calls: u32, work: impl Fn() -> T) -> f64 {
    let round = || {
        let start = Instant::now();
        (0..calls).for_each(|_| drop(black_box(work())));
        (start.elapsed() / calls).as_secs_f64()
    };
    (0..rounds).map(|_| round()).fold(f64::INFINITY, f64::min)
}

fn main() {
    println!(
        "| pattern | search: ns | times `regex` | compile: ms | `regex`: ms |\n| --- | ---: | ---: | ---: | ---: |"
    );
    for (name, pattern, unit, times) in FORMS {
        let (engine, source, text) = (Engine::new(), format!(r#"s.matches(r"{pattern}")"#), unit.repeat(times));
        let compile = || engine.compile(Dialect::Cel, &source).unwrap();
        // With its default limits the crate refuses some of these, and keeps too few states for others.
        let compile_theirs =
            || regex::RegexBuilder::new(pattern).size_limit(1 << 30).dfa_size_limit(1 << 30).build().unwrap();
        let (ours, theirs, data) = (compile(), compile_theirs(), Value::map([("s", text.as_str())]));
        assert!(ours.test(&data).unwrap() && theirs.is_match(&text), "{name}");
        let search = best_time(200, 200, || ours.test(black_box(&data)));
        let ratio = search / best_time(200, 200, || theirs.is_match(black_box(&text)));
        let [compiling, compiling_theirs] =
            [best_time(20, 1, compile), best_time(3, 1, compile_theirs)].map(|s| s * 1e3);
        println!("| {name} | {:.0} | {ratio:.2} | {compiling:.2} | {compiling_theirs:.2} |", search * 1e9);
    }
}
