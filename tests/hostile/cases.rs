//! Sources and data built to exhaust time, memory or the stack, and big but ordinary ones that must pass.
//!
//! The test runs them in a debug build; `benches/hostile.rs` measures them with the default limits.

use polyexpr::{Data, Dialect, Engine, Error, ErrorKind, Options, Value};

/// How a case must end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// With a value.
    Answer,
    /// With an error of this kind.
    Fault(ErrorKind),
}
use Ending::{Answer, Fault};

const LIMIT: Ending = Fault(ErrorKind::Limit);
const SYNTAX: Ending = Fault(ErrorKind::Syntax);
const MIB: usize = 1 << 20;

/// A name, a dialect, a source, and its ending.
pub type Case = (&'static str, Dialect, fn() -> Value, Ending);

/// Compiles and evaluates a case on the shared data, and draws its error.
pub fn run((_, dialect, source, _): &Case, options: &Options, data: &impl Data) -> Result<Value, Error> {
    let outcome = Engine::new().compile_with(*dialect, &source(), options).and_then(|program| program.eval(data));
    outcome.inspect_err(|error| assert!(error.report().to_string().len() < 4_000, "the message is bounded"))
}

/// How a run ended.
pub fn ending(outcome: &Result<Value, Error>) -> Ending {
    outcome.as_ref().map_or_else(|error| Fault(error.kind()), |_| Answer)
}

/// The variables of every case.
pub fn data() -> Value {
    let record =
        |n: i64| Value::map([("id", Value::from(n)), ("state", (if n % 2 == 0 { "open" } else { "done" }).into())]);
    let inputs = Value::map([("deep", nested(400)), ("text", "x".repeat(MIB).into())]);
    Value::map([
        ("xs", Value::list(0..1_000)),
        ("records", Value::list((0..100_000).map(record))),
        ("words", Value::list((0..100_000).map(|n| format!("w{}", n * 7_919 % 100_003)))),
        ("table", Value::map((0..100_000).map(|n| (format!("key{n}"), n)))),
        ("text", "x".repeat(MIB).into()),
        ("wide", "é".repeat(MIB / 2).into()),
        ("digits", "1".repeat(MIB).into()),
        ("brackets", "[".repeat(MIB / 2).into()),
        ("stars", "*a**`[a](".repeat(MIB / 16).into()),
        ("blanks", scrambled(" \t\n\r\0\u{b}", 100_000).into()),
        ("mixed", scrambled("aé€😀", 200_000).into()),
        ("near_tie", "2.4703282292062327208e-324".into()),
        ("bits", scrambled("ab", MIB).into()),
        ("deep", nested(400)),
        ("inputs", inputs),
        ("tiny", 5e-324.into()),
        ("n", 1.into()),
    ])
}

/// Characters in an order that does not repeat, so that neither a regex nor the processor can learn it.
fn scrambled(alphabet: &str, length: usize) -> String {
    let letters: Vec<char> = alphabet.chars().collect();
    (0..length as u64).map(|n| letters[(n.pow(3) % 1_000_003) as usize % letters.len()]).collect()
}

/// 20,000 characters, no two of them adjacent, each between `before` and `after`.
fn scattered(before: &str, after: &str) -> String {
    (0x800..).step_by(2).take(20_000).filter_map(char::from_u32).map(|c| format!("{before}{c}{after}")).collect()
}

fn nested(depth: usize) -> Value {
    (0..depth).fold(Value::NULL, |inner, _| Value::list([inner]))
}

fn wrapped(open: &str, core: &str, close: &str, times: usize) -> Value {
    [&open.repeat(times), core, &close.repeat(times)].concat().into()
}

/// `unit` as often as fits a source, and then `end`.
fn filled(unit: &str, end: &str) -> Value {
    wrapped(unit, end, "", (MIB - end.len()) / unit.len())
}

/// Half as much, which also fits what a compiled program may take.
fn half_filled(unit: &str, end: &str) -> Value {
    wrapped(unit, end, "", MIB / 2 / unit.len())
}

/// `body` a million times.
fn hot(body: &str) -> Value {
    format!("xs.all(i, xs.all(j, [{body}] != []))").into()
}

/// The same, where `v` is `value`.
fn hot_with(value: &str, body: &str) -> Value {
    format!("cel.bind(v, {value}, {})", hot(body).as_str().unwrap()).into()
}

/// `tag` a hundred thousand times.
fn hot_tag(tag: &str) -> Value {
    format!("{{{{ each i in xs }}}}{}{{{{ endeach }}}}", format!("{{{{ if {tag} }}}}{{{{ endif }}}}").repeat(100))
        .into()
}

/// `body`, in which `v` is `seed` doubled 40 times by `double`.
fn doubled(seed: &str, double: &str, body: &str) -> Value {
    format!("cel.bind(v, {seed}, {}{body}{})", format!("cel.bind(v, {double}, ").repeat(40), ")".repeat(40)).into()
}

/// Every case.
#[rustfmt::skip]
pub const CASES: &[Case] = {
    use Dialect::{
        AgentCondition, AgentPath, Cel, CelKubernetes, Htx, HtxFile, HtxPage, Invariant, InvariantCel, Maverick,
        MaverickTemplate, YamlGraphCondition, YamlGraphValue,
    };
    &[
        ("ordinary: 2,000 alternatives", Cel, || wrapped("n == 0 || ", "n == 1", "", 1_999), Answer),
        ("ordinary: 100,000 records", Cel, || "records.filter(r, r.state == 'open' && r.id % 3 == 0)".into(), Answer),
        ("ordinary: a regex over 100,000 words", Cel, || r"words.all(w, w.matches('^[\\pL\\pN]{1,64}$'))".into(), Answer),
        ("ordinary: alternating patterns", Cel, || "records.all(r, r.state.matches('^' + r.state + '[0-9]*$'))".into(), Answer),
        ("ordinary: a 900 KB template", HtxPage, || wrapped("<p>Some text, {{ n }} and __n__.</p>\n", "", "", 25_000), Answer),
        ("ordinary: a big map", Cel, || "table.transformMap(k, v, v + 1).size()".into(), Answer),
        ("ordinary: sorting", Htx, || "{{ last(sort(unique(words))) }}".into(), Answer),

        ("nesting: parentheses", Cel, || wrapped("(", "1", ")", 400_000), LIMIT),
        ("nesting: lists", Cel, || wrapped("[", "", "]", 400_000), LIMIT),
        ("nesting: unclosed", Cel, || filled("(", ""), SYNTAX),
        ("nesting: signs", Cel, || filled("-", "n"), LIMIT),
        ("nesting: methods", Cel, || wrapped("", "text", ".trim()", 100_000), LIMIT),
        ("nesting: optional fields", Cel, || wrapped("", "table", ".?a", 300_000), LIMIT),
        ("nesting: has", Cel, || format!("has({})", wrapped("(", "a.b", ")", 400_000).as_str().unwrap()).into(), LIMIT),
        ("nesting: blocks", Htx, || wrapped("{{if n}}", "", "{{endif}}", 60_000), LIMIT),
        ("nesting: a tag", Htx, || format!("{{{{{}n}}}}", "not ".repeat(400)).into(), LIMIT),
        ("nesting: Maverick", Maverick, || wrapped("(", "index", ")", 400_000), LIMIT),
        ("nesting: a tree", Invariant, || nested(400), LIMIT),

        ("chain: sums", Cel, || filled("n+", "n"), LIMIT),
        ("chain: fewer sums", Cel, || wrapped("n+", "n", "", 300_000), Answer),
        ("chain: strings", Cel, || filled("'ab'+", "''"), Answer),
        ("chain: strings and data", Cel, || filled("text+", "''"), LIMIT),
        ("chain: lists", Cel, || filled("[n]+", "[]"), Answer),
        ("chain: fields", Cel, || filled("[table][0].a", &".a".repeat(MIB / 2 - 8)), Fault(ErrorKind::Missing)),
        ("chain: qualified names", Cel, || hot(&format!("{}a || true", "a.".repeat(400_000))), LIMIT),
        ("chain: conditionals", Cel, || half_filled("n<0?1:", "0"), Answer),
        ("chain: tests", Cel, || filled("n<0||", "true"), Answer),
        ("chain: faults", Cel, || half_filled("a||", "a"), Fault(ErrorKind::Missing)),
        ("chain: unknown functions", Cel, || filled("siz()||", "true"), Answer),
        ("chain: constant faults", Cel, || half_filled("1/0>1||", "true"), Answer),
        ("chain: a list of names", Cel, || format!("[{}].size()", "n,".repeat(250_000)).into(), Answer),
        ("chain: optional items", Cel, || format!("[{}].size()", "?a,".repeat(340_000)).into(), LIMIT),
        ("chain: type names", Cel, || format!("[{}].size()", "int,".repeat(250_000)).into(), LIMIT),
        ("chain: elif", Htx, || format!("{{{{if a}}}}{}{{{{endif}}}}", "{{elif a}}".repeat(100_000)).into(), Answer),
        ("chain: placeholders", HtxPage, || filled("a__b__", ""), LIMIT),
        ("chain: bodies", HtxPage, || wrapped("a__body__", "", "", 30_000), Answer),
        ("chain: more bodies", HtxPage, || filled("a__body__", ""), LIMIT),
        ("chain: tags", Htx, || filled("{{n}}", ""), Answer),
        ("chain: comparisons", YamlGraphCondition, || half_filled("a<b or ", "a<b"), Answer),
        ("chain: ternaries", Maverick, || filled("''if''else", "''"), Answer),
        ("chain: a path", AgentPath, || format!("a.input{}", ".a".repeat(500_000)).into(), Fault(ErrorKind::Missing)),
        ("chain: interpolations", Invariant, || filled("${n}", ""), Answer),
        ("chain: a wide tree", Invariant, || Value::list(vec!["${n}"; 130_000]), Answer),

        ("unclosed: ${", Invariant, || filled("${", ""), Answer),
        ("unclosed: ${ before a brace", Invariant, || filled("${", "}"), SYNTAX),
        ("unclosed: {{", Htx, || filled("{{", ""), SYNTAX),
        ("unclosed: blocks", Htx, || filled("{{if n}}", ""), SYNTAX),
        ("unclosed: strings in a tag", Htx, || format!("{{{{{}}}}}", "\\\"".repeat(400_000)).into(), SYNTAX),
        ("unclosed: elements", HtxFile, || filled("<htx:rel name=\"a\">", ""), SYNTAX),
        ("unclosed: directives", HtxFile, || filled("<htx:a b=\"<htx:a c='", ""), Answer),
        ("unclosed: responses", HtxFile, || filled("<htx:response>", ""), Answer),
        ("nesting: elements", HtxFile, || wrapped("<htx:rel name=\"a\">", "", "</htx:rel>", 30_000), LIMIT),
        ("loops: JSON in a string", HtxFile, || "{{ each a in xs }}{{ each b in xs }}<htx:nest name=\"blanks\"></htx:nest>{{ endeach }}{{ endeach }}".into(), LIMIT),
        ("unclosed: __", HtxPage, || filled("__a_b ", ""), Answer),
        ("unclosed: ${{", MaverickTemplate, || filled("${{", ""), Answer),
        ("unclosed: {state.", YamlGraphValue, || filled("{state.a ", ""), Answer),
        ("unclosed: [ in md", Htx, || "{{ length(md(brackets)) }}".into(), Answer),
        ("unclosed: marks in md", Htx, || "{{ length(md(stars)) }}".into(), Answer),

        ("loops: nested", Cel, || wrapped("xs.all(i, ", "true", ")", 20), LIMIT),
        ("loops: collecting", Cel, || wrapped("xs.map(i, ", "i", ")", 20), LIMIT),
        ("loops: a long body", Cel, || hot(&["n + i"; 2_000].join(" - ")), LIMIT),
        ("loops: absorbed faults", Cel, || hot(&"table.kye1 > 0 || true,".repeat(20)), LIMIT),
        ("loops: long messages", Cel, || hot(&"blanks.charAt(-1) == '' || true,".repeat(20)), LIMIT),
        ("loops: paths", Cel, || hot(&["table.key77777 > 0"; 100].join(" && ")), LIMIT),
        ("loops: calls", Cel, || hot(&["math.abs(i) >= 0"; 100].join(" && ")), LIMIT),
        ("loops: while a fault waits", Cel, || format!("a || {}", hot(&["i + j"; 100].join(" - ")).as_str().unwrap()).into(), LIMIT),
        ("loops: durations", Cel, || hot(&["timestamp(i) + duration('1h') > timestamp(j)"; 50].join(" == ")), LIMIT),
        ("loops: keys of a big map", Cel, || hot("table.exists(k, true)"), LIMIT),
        ("loops: search of a list", Cel, || hot("'none' in words"), Answer),
        ("loops: search of a list that may change", Cel, || hot("'none' in (j < 0 ? xs : words)"), LIMIT),
        ("loops: equal maps", Cel, || hot("table == table"), LIMIT),
        ("loops: equal records", Cel, || hot("records == records"), LIMIT),
        ("loops: a long key", Cel, || hot("text in table"), LIMIT),
        ("loops: size", Cel, || hot("size(wide)"), LIMIT),
        ("loops: contains", Cel, || hot("bits.contains('abababababababababababababababbbb')"), LIMIT),
        ("loops: charAt", Cel, || hot("wide.charAt(500000)"), LIMIT),
        ("loops: indexOf", Cel, || hot("text.lastIndexOf('yx')"), LIMIT),
        ("loops: numbers from text", Cel, || hot("double(digits)"), LIMIT),
        ("loops: doubles near a tie", Cel, || hot(&"double(near_tie),".repeat(5)), LIMIT),
        ("loops: numeric text near a tie", Htx, || hot_tag(&["abs(near_tie) >= 0"; 20].join(" and ")), LIMIT),
        ("loops: trim", Htx, || hot_tag("trim(blanks)"), LIMIT),
        ("loops: text from bytes", Cel, || hot("string(bytes(mixed))"), LIMIT),
        ("loops: time zones", Cel, || hot(&"timestamp(i).getHours('America/Sao_Paulo'),".repeat(20)), LIMIT),
        ("loops: unknown zones", Cel, || hot(&"timestamp(i).getHours('No/Where') > 0 || true,".repeat(20)), LIMIT),
        ("loops: tiny doubles", Cel, || hot("'%.1000f'.format([tiny]) == '', '%.17e'.format([tiny]) == ''"), LIMIT),
        ("loops: decimal division", InvariantCel, || hot(&"decimal(i + 1) / decimal('7.000000000000000000000000003'),".repeat(20)), LIMIT),
        ("loops: decimals against doubles", InvariantCel, || hot(&["decimal(i) > -1.5"; 40].join(" && ")), LIMIT),
        ("loops: sorting", Htx, || hot_tag("sort(words)"), LIMIT),
        ("loops: unique", Htx, || hot_tag("unique(words)"), LIMIT),
        ("loops: case", Htx, || hot_tag("uppercase(wide)"), LIMIT),
        ("loops: dates", Htx, || hot_tag("format_date(\"now\", text)"), LIMIT),
        ("loops: rounding", Htx, || hot_tag(&["round(tiny, 330) == tiny"; 20].join(" and ")), LIMIT),
        ("loops: numeric text", Htx, || hot_tag("digits < 1"), LIMIT),
        ("loops: indexing text", MaverickTemplate, || filled("${{inputs.text[-1]}}", ""), LIMIT),

        ("growth: doubling a string", Cel, || doubled("'ab'", "v + v", "size(v)"), LIMIT),
        ("growth: doubling a list", Cel, || doubled("[n]", "v + v", "size(v)"), LIMIT),
        ("growth: comparing shared halves", Cel, || doubled("[n]", "[v, v]", "v == v"), LIMIT),
        ("growth: printing shared halves", Cel, || doubled("[n]", "[v, v]", "'%s'.format([v])"), LIMIT),
        ("growth: returning shared halves", Cel, || doubled("[n]", "[v, v]", "v"), LIMIT),
        ("growth: returning shared maps", Cel, || doubled("{}", "{1: v, 2: v}", "v"), LIMIT),
        ("growth: returning shared optionals", Cel, || doubled("n", "[optional.of(v), optional.of(v)]", "v"), LIMIT),
        ("growth: a manifest of shared halves", InvariantCel, || doubled("[n]", "[v, v]", "v"), LIMIT),
        ("growth: memory and then a result", Cel, || doubled("{1: size(text.replace('x', '%s'.format([xs]).substring(0, 60)))}", "{1: v, 2: v}", "v"), LIMIT),
        ("growth: scratch space and a result", Cel, || format!("n<0?[{}]:[size(text.replace('x','{}'))]+xs.map(i,[xs,xs])", "-n,".repeat(340_000), "y".repeat(62)).into(), Answer),
        ("growth: quoting shared halves", Cel, || doubled("[n]", "[v, v]", "{v: 1}"), Fault(ErrorKind::Type)),
        ("growth: repeating text", YamlGraphValue, || "{state.text * 9000000000000}".into(), LIMIT),
        ("growth: repeating a list", YamlGraphValue, || "{state.xs * 9000000000000000000}".into(), LIMIT),
        ("growth: replace", Cel, || "text.replace('x', text)".into(), LIMIT),
        ("growth: replace in a template", Htx, || "{{ replace(text, \"x\", text) }}".into(), LIMIT),
        ("growth: split", Cel, || hot("text.split('')"), LIMIT),
        ("growth: join", Cel, || "words.join(text)".into(), LIMIT),
        ("growth: precision", Cel, || "'%.99999999999999999999f'.format([1.5])".into(), LIMIT),
        ("growth: padding", Htx, || "{{ number_format(1, 99999999999999999999) }}".into(), LIMIT),
        ("growth: separators", Htx, || "{{ number_format(\"1e300\", 0, text) }}".into(), LIMIT),
        ("growth: folding", Cel, || wrapped("", "'aaaaaaaaaa'", ".replace('a', 'aaaaaaaaaa')", 30), LIMIT),
        ("growth: folding, not reached", Cel, || format!("n > 0 || {} == ''", wrapped("", "'a'", ".replace('a', 'aaaaaaaaaa')", 30).as_str().unwrap()).into(), Answer),
        ("growth: output", Htx, || "{{ each i in xs }}{{ text }}{{ endeach }}".into(), LIMIT),
        ("growth: a decimal's exponent", InvariantCel, || "decimal('1e99999999999999999999')".into(), Fault(ErrorKind::Value)),
        ("growth: a tiny decimal", InvariantCel, || "decimal('1e-99999999999999999999')".into(), Answer),
        ("growth: a long decimal", InvariantCel, || "decimal('0.' + digits)".into(), Answer),

        ("regex: huge when compiled", Cel, || r"text.matches('((\\pL{1000}){1000}){1000}')".into(), LIMIT),
        ("regex: empty repetitions", Cel, || "text.matches('((((){1000}){1000}){1000}){1000}y')".into(), Answer),
        ("regex: built in a loop", Cel, || hot(r"'a'.matches('\\pL{20}' + string(j))"), LIMIT),
        ("regex: many constants", Cel, || filled(r"text.matches('\\pL{9}1')||", "true"), LIMIT),
        ("regex: folding wide classes", Cel, || hot(r"'a'.matches('(?i)[\\x{0}-\\x{10FFFF}][\\W]' + string(j))"), LIMIT),
        ("regex: flags behind a quote", Cel, || format!(r"'a'.matches(r'(\Q\E?i){}')", r"[\x{0}-\x{10FFFF}]".repeat(2_000)).into(), Fault(ErrorKind::Value)),
        ("regex: quoted flags", Cel, || format!(r"'a'.matches(r'(?\Qi\E){}')", r"[\x{0}-\x{10FFFF}]".repeat(2_000)).into(), Fault(ErrorKind::Value)),
        ("regex: empty alternatives", Cel, || format!("bits.matches('(?:{})a[ab]{{14}}c')", "|".repeat(60_000)).into(), LIMIT),
        ("regex: classes in a big class", Cel, || format!("'a'.matches(r'[{}{}]')", scattered("", ""), r"\d".repeat(20_000)).into(), LIMIT),
        ("regex: alternative classes", Cel, || format!("'a'.matches('{}b')", scattered("[a", "]|")).into(), LIMIT),
        ("regex: long", Cel, || "'a'.matches(text)".into(), LIMIT),
        ("regex: deep", Cel, || format!("'a'.matches('{}a{}')", "(".repeat(5_000), ")*".repeat(5_000)).into(), Fault(ErrorKind::Value)),
        ("regex: a new state for each byte", Cel, || hot("bits.matches('a[ab]{900}c')"), LIMIT),
        ("regex: a small pattern with many states", Cel, || hot("bits.matches('a[ab]{14}c')"), LIMIT),
        ("regex: many tables that never end", Cel, || hot("'a'.matches('a[ab]{900}c' + string(i * 1000 + j))"), LIMIT),
        ("regex: many small patterns", Cel, || hot("'a'.matches(string(i * 1000 + j))"), LIMIT),
        ("regex: short searches beyond the table", Cel, || hot("('aaaabaabaaababaaaabaabab' + string(j)).matches('a[ab]{20}c')"), LIMIT),
        ("regex: much behind a boundary", Cel, || hot(r"bits.matches(r'\B(?:c?){999}d|a[ab]{20}c')"), LIMIT),
        ("regex: a wide alphabet", Cel, || hot(&format!("mixed.matches('a.{{20}}c|{}')", scattered("", ""))), LIMIT),
        ("regex: overlapping classes", Cel, || hot(&format!("'a'.matches('{}' + string(j))", &scattered("[^", "]")[..60_000])), LIMIT),
        ("regex: folding many classes", Cel, || hot(&format!(r"'a'.matches(r'(?i){}' + string(j))", r"[\pL\PL]".repeat(500))), LIMIT),
        ("regex: wide choices", Cel, || hot(&format!("'a'.matches('{}' + string(j))", "[a-z]bc|[b-z]|abd|".repeat(2_000))), LIMIT),
        ("regex: many matchers", AgentCondition, || Value::list(vec![Value::map([("args_match", Value::map([("a.input.b", Value::map([("pattern", r"\pL{99}")]))]))]); 10_000]), LIMIT),

        ("deep data: compared", Cel, || "deep == deep".into(), LIMIT),
        ("deep data: returned", Cel, || "deep".into(), LIMIT),
        ("deep data: formatted", Cel, || "'%s'.format([deep])".into(), LIMIT),
        ("deep data: ordered", YamlGraphCondition, || "deep < deep".into(), LIMIT),
        ("deep data: printed", MaverickTemplate, || "${{ inputs.deep }}".into(), LIMIT),
        ("deep data: as JSON", HtxPage, || "__deep__".into(), LIMIT),
        ("deep data: not walked", Cel, || "size(deep)".into(), Answer),

        ("ordinary: distinct and sorted", Cel, || "[words.distinct().sort().size(), records.sortBy(r, -r.id).distinct().size()]".into(), Answer),
        ("ordinary: big sets", Cel, || "sets.equivalent(words, words.reverse()) && !sets.intersects(words, records)".into(), Answer),
        ("ordinary: distinct large ints", Cel, || "lists.range(100000).map(i, 9000000000000000000 + i).distinct().size()".into(), Answer),
        ("ordinary: distinct NaNs", Cel, || "lists.range(100000).map(i, [0.0 / 0.0]).distinct().size()".into(), Answer),
        ("ordinary: distinct quantities", CelKubernetes, || "lists.range(50000).map(i, quantity(string(i))).distinct().size()".into(), Answer),
        ("lists: ints that round alike", Cel, || "([9e18] + lists.range(150000).map(i, 9000000000000000000 + i)).distinct()".into(), LIMIT),
        ("url: one long URL many times in the result", CelKubernetes, || "cel.bind(u, url('/' + text), xs.map(x, u))".into(), LIMIT),
        ("lists: a huge range", Cel, || "lists.range(9223372036854775807)".into(), LIMIT),
        ("lists: range", Cel, || hot("lists.range(j * 100)"), LIMIT),
        ("lists: slice", Cel, || hot("words.slice(1, 99999)"), LIMIT),
        ("lists: reverse", Cel, || hot("words.reverse()"), LIMIT),
        ("lists: first and last", Cel, || hot("[words.first(), words.last(), words.includes('none')]"), LIMIT),
        ("lists: indexOf", Cel, || hot("[words.indexOf('none'), records.lastIndexOf(table)]"), LIMIT),
        ("lists: sum", Cel, || hot("[xs.sum(), xs.sum()]"), LIMIT),
        ("lists: min and max", Cel, || hot("[words.min(), words.max()]"), LIMIT),
        ("lists: isSorted", Cel, || hot("xs.isSorted()"), LIMIT),
        ("lists: sort", Cel, || hot("words.sort()"), LIMIT),
        ("lists: sorting long strings", Cel, || hot("xs.map(x, text).sort()"), LIMIT),
        ("lists: sortBy", Cel, || hot("records.sortBy(r, r.state)"), LIMIT),
        ("lists: distinct", Cel, || hot("records.distinct()"), LIMIT),
        ("lists: distinct long strings", Cel, || hot("xs.map(x, text).distinct()"), LIMIT),
        ("lists: sets", Cel, || hot("[sets.contains(words, words), sets.equivalent(words, words), sets.intersects(words, xs)]"), LIMIT),
        ("lists: transformMapEntry", Cel, || hot("[table].transformMapEntry(k, v, v)"), LIMIT),
        ("lists: unwrap", Cel, || hot("optional.unwrap(xs.map(x, optional.none()).unwrapOpt())"), LIMIT),
        ("lists: JSON", Cel, || hot("json.encode([table, blanks]) == ''"), LIMIT),
        ("lists: square roots", Cel, || hot("xs.map(x, math.sqrt(x))"), LIMIT),
        ("lists: deep flatten", Cel, || "deep.flatten(9223372036854775807)".into(), LIMIT),
        ("lists: deep distinct", Cel, || "xs.map(x, deep).distinct()".into(), LIMIT),
        ("lists: doubled, flatten", Cel, || doubled("xs.slice(0, 0)", "[v, v]", "v.flatten(99)"), LIMIT),
        ("lists: doubled, hash", Cel, || doubled("xs.slice(0, 0)", "[v, v]", "xs.map(x, v).distinct()"), LIMIT),
        ("lists: doubled, JSON", Cel, || doubled("xs.slice(0, 0)", "[v, v]", "json.encode(v)"), LIMIT),
        ("patterns: find", Cel, || hot("bits.find('a{30}c')"), LIMIT),
        ("patterns: findAll", Cel, || hot("text.findAll('')"), LIMIT),
        ("patterns: rescanning", Cel, || hot("text.findAll('x*y|x')"), LIMIT),
        ("patterns: extract", Cel, || hot("regex.extract(bits, '^(.*)$')"), LIMIT),
        ("patterns: extractAll", Cel, || hot("regex.extractAll(mixed, '(a?)')"), LIMIT),
        ("patterns: replace", Cel, || hot("regex.replace(text, '', text)"), LIMIT),
        ("patterns: empty groups", Cel, || hot("regex.replace(text, '()', regex.replace(blanks, '(?s).', r'\\\\1'))"), LIMIT),
        ("patterns: many literals", Cel, || format!("n == 1 ? [] : [{}]", (0..20_000).map(|n| format!("text.find('[ab]*a[ab]{{9}}{n}'),")).collect::<String>()).into(), Answer),
        ("addresses: long text", Cel, || hot("[isIP(digits), isCIDR(digits), ip.isCanonical(digits) || ip(digits) == cidr(digits) || true]"), LIMIT),
        ("addresses: methods", Cel, || hot_with("cidr('fe80::' + string(n) + '/10')", "[v.containsIP(v.ip()), v.masked().containsCIDR(v), v.isMask(), v.prefixLength(), string(v)]"), LIMIT),
        ("addresses: properties", Cel, || hot_with("ip('fe80::' + string(n))", "xs.all(k, v.family() == 4 || v.isUnspecified() || v.isLoopback() || v.isGlobalUnicast() || v.isLinkLocalMulticast() || v.isLinkLocalUnicast())"), LIMIT),
        ("kubernetes: long quantities", CelKubernetes, || hot("[isQuantity(digits), quantity('0.' + digits + 'Ei')]"), LIMIT),
        ("kubernetes: a distant sum", CelKubernetes, || "quantity('1e2000000000').add(n).sub(n)".into(), LIMIT),
        ("kubernetes: equal quantities", CelKubernetes, || hot_with("[quantity(digits), quantity(digits)]", "v[0] == v[1]"), LIMIT),
        ("kubernetes: ordered quantities", CelKubernetes, || hot_with("quantity(digits)", "[v.compareTo(v), v.isLessThan(v), v.isGreaterThan(v), v.sign(), v.isInteger() && v.asInteger() > 0]"), LIMIT),
        ("kubernetes: quantities as doubles", CelKubernetes, || hot_with("quantity('0.' + digits + 'e1048000')", "v.asApproximateFloat()"), LIMIT),
        ("kubernetes: versions", CelKubernetes, || hot("[isSemver(digits, true), semver('1.0.0-' + text)]"), LIMIT),
        ("kubernetes: compared versions", CelKubernetes, || hot_with("semver('1.0.0-' + regex.replace(text, 'xx', '1.') + 'a')", "[v.compareTo(v), v == v, v.major(), v.minor(), v.patch()]"), LIMIT),
        ("kubernetes: URLs", CelKubernetes, || hot("[isURL('/' + wide), url('x://' + text)]"), LIMIT),
        ("kubernetes: parts of a URL", CelKubernetes, || hot_with("url('x://' + text + '/' + wide)", "[v.getScheme(), v.getHost(), v.getHostname(), v.getPort(), v.getEscapedPath()]"), LIMIT),
        ("kubernetes: a query", CelKubernetes, || hot_with("url('/?' + words.join('=+&'))", "v.getQuery()"), LIMIT),
        ("kubernetes: formats", CelKubernetes, || hot("[format.qualifiedName().validate(text), format.byte().validate(bits), format.named(text), format.uri().validate(wide)]"), LIMIT),
        ("kubernetes: names", CelKubernetes, || hot(&["dns1123Label", "dns1123Subdomain", "dns1035Label", "dns1123LabelPrefix", "dns1123SubdomainPrefix", "dns1035LabelPrefix", "labelValue", "uuid", "date", "datetime"].map(|name| format!("format.{name}().validate(digits)")).join(",")), LIMIT),
        ("kubernetes: no authorizer", CelKubernetes, || hot(&"n.group(text).check(text).allowed() || true,".repeat(20)), LIMIT),
        ("kubernetes: patches", CelKubernetes, || hot("JSONPatch{path: jsonpatch.escapeKey(mixed)}"), LIMIT),
        ("kubernetes: escaped fields", CelKubernetes, || wrapped("", "table", ".__in__", 100_000), LIMIT),
        ("kubernetes: nested literals", CelKubernetes, || wrapped("Object{a: ", "1", "}", 80_000), LIMIT),
        ("kubernetes: a long type", CelKubernetes, || wrapped("", "Object", ".a", 400_000).as_str().map(|name| format!("{name}{{}}")).into(), Answer),

        ("messages: a big value", Cel, || "int(text)".into(), Fault(ErrorKind::Value)),
        ("messages: a big key", Cel, || "table[text]".into(), Fault(ErrorKind::Missing)),
        ("messages: a long name", Cel, || filled("a", ""), Fault(ErrorKind::Missing)),
    ]
};
