//! Turns any bytes into a mostly valid program and data for it. The property tests and the fuzzer share this.

use polyexpr::{Dialect, Options};
use serde_json::{Value as Json, json};

/// A program and its data.
#[derive(Debug)]
pub struct Sample {
    /// The source's dialect.
    pub dialect: Dialect,
    /// The source.
    pub source: Json,
    /// Its options.
    pub options: Options,
    /// The variables.
    pub data: Json,
}

/// A rule's name and its alternatives. In an alternative, `<name>` stands for a rule. The first must end recursion.
type Grammar = [(&'static str, &'static [&'static str])];

const CEL: &Grammar = &[
    ("any", &["<int>", "<bool>", "<bool>", "<text>", "<list>", "<map>", "<double>", "<odd>", "<opt>"]),
    (
        "odd",
        &[
            "null",
            "gone",
            "m.gone",
            "a.b",
            "a.b.c",
            "1/0",
            "nope(i)",
            "type(<any>)",
            "type",
            "7u",
            "b'a'",
            "m['deep'].k",
            "m.deep['k']",
            "dyn(<any>)",
            "timestamp(<int>)",
            "duration('1h')",
            "decimal(<int>)",
            "decimal('1.50') <op> <int>",
            "<address>",
            "type(<address>) == net.IP",
            "<list>.min()",
            "<list>.max()",
            "<list>.sum()",
            "(<any>).reverse()",
            "regex.replace(<text>, 'a', <any>)",
            "math.sqrt(<any>)",
        ],
    ),
    ("op", &["+", "-", "*", "/", "%"]),
    ("rel", &["==", "!=", "<", "<=", ">", ">="]),
    ("var", &["x", "y"]),
    ("pattern", &["'(a)b?'", "'a*'", "r'(\\w+) '", "'('", "t"]),
    ("address", &["ip('10.1.2.3')", "ip(<bool> ? '::1' : '10.0.0.1')", "cidr('fe80::1/10').ip()", "ip(<text>)"]),
    (
        "int",
        &[
            "i",
            "j",
            "0",
            "2",
            "-1",
            "9223372036854775807",
            "m.n",
            "<var>",
            "<var>.n",
            "<int> <op> <int>",
            "(<int> <op> <int>)",
            "-(<int>)",
            "size(<list>)",
            "size(<text>)",
            "xs[<int>]",
            "(<bool> ? <int> : <int>)",
            "int(<any>)",
            "cel.bind(<var>, <any>, <int>)",
            "<opt>.orValue(<int>)",
            "math.least(<int>, <int>)",
            "xs.sum()",
            "xs.max()",
            "<list>.indexOf(<any>)",
            "(<any>).lastIndexOf(<any>)",
            "<address>.family()",
            "i + j + i + 1 + j + <any> + i + j + 2",
            "(<odd>)",
        ],
    ),
    ("double", &["d", "0.5", "2.0", "-0.0", "1e300", "(<double> <op> <double>)", "double(<int>)"]),
    (
        "text",
        &[
            "s",
            "t",
            "''",
            "'ab'",
            "'a rather long string'",
            "m.s",
            "<var>.s",
            "<text> + <text>",
            "(<text> + '-' + <any>)",
            "string(<any>)",
            "s.substring(<int>)",
            "t.replace(<text>, <text>)",
            "'%s'.format([<any>])",
            "json.encode(<any>)",
            "t.find(<pattern>)",
            "regex.replace(<text>, <pattern>, r'[\\1]')",
            "regex.replace(s, <pattern>, <text>, <int>)",
            "(<bool> ? <text> : <text>)",
        ],
    ),
    (
        "bool",
        &[
            "p",
            "q",
            "true",
            "false",
            "<var>.p",
            "<int> <rel> <int>",
            "<var>.n <rel> <int>",
            "<var>.s == 'ab'",
            "<text> <rel> <text>",
            "<double> <rel> <double>",
            "i <rel> <double>",
            "d <rel> <int>",
            "(<any>) <rel> (<any>)",
            "!(<bool>)",
            "<bool> && <bool>",
            "<bool> || <bool>",
            "(<bool> && <bool> && <bool>)",
            "(<bool> || <bool> || <bool>)",
            "(<bool> ? <bool> : <bool> ? <bool> : <bool>)",
            "<list>.exists(<var>, <bool>)",
            "<list>.all(<var>, <bool>)",
            "rs.exists(x, <field> && <bool>)",
            "rs.all(x, <field>)",
            "rs.exists(x, <field> || <field>)",
            "<map>.all(x, y, <bool>)",
            "<list>.exists_one(<var>, <bool>)",
            "has(m.n)",
            "(has(m.deep) && has(m.deep.k) && m.deep.k <rel> <int>)",
            "(has(a.b.c) ? a.b.c : a.b.d) == a.b.c",
            "rs.all(x, !has(x.deep) || x.deep.k <rel> m.deep.k)",
            "m.?deep.?k.orValue(1) <rel> 1",
            "m.?p.orValue(true)",
            "m.?deep.k.hasValue()",
            "['ab', 2, ''].all(x, s != x)",
            "[0.0, 1].exists(x, x == <int>)",
            "xs.all(x, x >= 0 && x <rel> j)",
            "rs.exists(x, x.s in <list>)",
            "'ab' in m.s",
            "size(rs.filter(x, <field>)) <rel> 1",
            "has(<var>.s)",
            "(<any>) in <list>",
            "s in ['ab', 1, 'a rather long string']",
            "i in [0, 1, 2.0]",
            "<text> in <map>",
            "s.startsWith(<text>)",
            "t.endsWith('b')",
            "t.contains('a')",
            "s.matches('^a.*b$')",
            "t.matches(<text>)",
            "sets.contains(<list>, <list>)",
            "sets.equivalent(<list>, <list>)",
            "sets.intersects(<list>, <list>)",
            "<list>.isSorted()",
            "(<any>).includes(<any>)",
            "isIP(<text>) || isCIDR(<text>)",
            "cidr('10.0.0.0/8').containsIP(<bool> ? '10.1.2.3' : <address>)",
            "cidr(string(<address>) + '/9').masked().containsCIDR('10.0.0.0/16')",
            "<address>.isGlobalUnicast()",
            "cel.bind(<var>, <any>, <bool>)",
            "(<odd>)",
        ],
    ),
    ("field", &["x.p", "x.n <rel> 1", "x.s == 'ab'", "!x.p", "x.s != ''", "x.s.startsWith('a')", "<field> && <field>"]),
    (
        "list",
        &[
            "xs",
            "rs",
            "[]",
            "[1, 2, 3]",
            "[<any>, <any>]",
            "(<list> + <list>)",
            "<list>.map(<var>, <any>)",
            "<list>.filter(<var>, <bool>)",
            "rs.filter(x, <field>)",
            "rs.map(x, <field>, <any>)",
            "<map>.map(<var>, <bool>, <any>)",
            "<list>.transformList(x, y, <any>)",
            "[?<opt>, <any>]",
            "s.split(<text>)",
            "<list>.sort()",
            "<list>.sortBy(<var>, <int>)",
            "rs.sortBy(x, x.s)",
            "<list>.distinct()",
            "(rs + rs + [m, xs, xs, 1.0, <any>]).distinct()",
            "[rs, <list>, [xs]].flatten(<int>)",
            "<list>.slice(0, <int>)",
            "<list>.reverse()",
            "lists.range(size(<text>))",
            "[<opt>, <opt>].unwrapOpt()",
            "t.findAll(<pattern>)",
            "regex.extractAll(<text>, <pattern>)",
        ],
    ),
    (
        "map",
        &[
            "m",
            "{}",
            "{'n': <int>, 's': <text>}",
            "{<any>: <any>, 1: 2}",
            "{?'n': <opt>}",
            "<map>.transformMap(x, y, <any>)",
            "<list>.transformMapEntry(x, y, <map>)",
            "rs.transformMapEntry(x, y, y)",
        ],
    ),
    (
        "opt",
        &[
            "m.?n",
            "m.?gone",
            "optional.none()",
            "xs[?<int>]",
            "optional.of(<any>)",
            "<opt>.or(<opt>)",
            "<opt>.optMap(<var>, <any>)",
            "<opt>.n",
            "<list>.first()",
            "rs.last()",
            "regex.extract(s, <pattern>)",
        ],
    ),
];

/// Rules on top of CEL's.
const KUBERNETES: &Grammar = &[
    (
        "own",
        &[
            "<quantity>",
            "<version>",
            "<url>.getQuery()",
            "[<url>.getScheme(), <url>.getHost(), <url>.getPort(), <url>.getHostname(), <url>.getEscapedPath()]",
            "<quantity>.compareTo(<quantity>)",
            "<quantity>.isInteger() ? <quantity>.asInteger() : <quantity>.asApproximateFloat()",
            "<version>.isLessThan(<version>) || isSemver(<text>) || isURL(<text>) || isQuantity(<text>)",
            "format.dns1123Label().validate(<text>)",
            "format.named(<text>).orValue(format.qualifiedName()).validate(s)",
            "[JSONPatch{path: jsonpatch.escapeKey(<text>), ?value: <opt>}, Object.spec{n: <any>}]",
            "[(<any>).?n, m.n.?k, m.deep[?<any>], has(m.s.k), has((<any>).n)]",
            "[has(m.__in__), m.?a__dash__b, (<map>).?__in__]",
            "rs.map(x, x.?deep.a__dash__b)",
            "m.a__dash__b + <int>",
        ],
    ),
    (
        "quantity",
        &[
            "quantity('1.5Gi')",
            "quantity(string(<int>) + 'm')",
            "quantity(<text>)",
            "<quantity>.add(<int>)",
            "<quantity>.sub(<quantity>)",
        ],
    ),
    ("version", &["semver('1.2.3-rc.1')", "semver('v' + string(<int>), true)", "semver(<text>, <bool>)"]),
    ("url", &["url('https://h:80/a b?k=1')", "url('x://h/' + s + '?k=' + t)", "url(<text>)"]),
];

const HTX: &Grammar = &[
    (
        "any",
        &[
            "text ",
            "{{ <value> }}",
            "{{! <value> }}",
            "<any><any>",
            "<any>, and a longer run of text than fits a block<any>",
            "{{ if <test> }}<any>{{ endif }}",
            "{{ if <test> }}{{ elif <test> }}<any>{{ else }}<any>{{ endif }}",
            "{{ each x in <list> }}<any>{{ endeach }}",
            "{{ each x in rs }}{{ if x.p }}<any>{{ endif }}{{ endeach }}",
            "{{ each x in rs }}{{ if x.n > 1 and <test> }}{{ endif }}{{ endeach }}",
            "__s__",
            "a__gone__",
            "__m.n__",
            "__m__",
            "__body__",
        ],
    ),
    ("rel", &["==", "!=", "<", "<=", ">", ">="]),
    (
        "value",
        &[
            "s",
            "t",
            "i",
            "j",
            "d",
            "p",
            "x",
            "x.n",
            "x.s",
            "m.n",
            "gone",
            "loop.count",
            "loop.last",
            "0",
            "1",
            "2.5",
            "\"ab\"",
            "\"1\"",
            "\"<b>\"",
            "null",
            "(<test>)",
            "uppercase(<value>)",
            "truncate(<value>, <value>)",
            "round(<value>, 1)",
            "number_format(<value>)",
            "default(<value>, <value>)",
            "join(<list>, <value>)",
            "count(<list>)",
            "first(<list>)",
            "md(<value>)",
            "slug(<value>)",
            "format_date(<value>, \"c W\")",
            "time_ago(<value>)",
        ],
    ),
    (
        "test",
        &[
            "p",
            "<value>",
            "<value> <rel> <value>",
            "not <value>",
            "<test> and <test>",
            "<test> or <test>",
            "empty(<list>)",
        ],
    ),
    (
        "list",
        &[
            "xs",
            "rs",
            "m",
            "<value>",
            "sort(<list>)",
            "unique(<list>)",
            "slice(<list>, <value>)",
            "split(<value>, \"a\")",
        ],
    ),
];

/// The elements of a page. Each `@` stands for some of [`HTX`].
const PAGE: &Grammar = &[
    ("any", &["<row>", "@<htx:each><row></htx:each><none>", "<none><htx:each><row></htx:each>@<htx:each>@</htx:each>"]),
    ("none", &["", "<htx:none> @ </htx:none>"]),
    (
        "row",
        &[
            "@",
            "__n__ {{ s }} __loop__ {{ loop.length }} __deep.k__",
            "<row><row>",
            "<htx:nest name=\"<key>\"><row></htx:nest>",
            "<htx:rel name=\"<key>\"><row></htx:rel>",
            "{{ if p }}<row><none>{{ endif }}",
            "{{ each x in xs }}<row>{{ endeach }}",
        ],
    ),
    ("key", &["rs", "m", "xs", "deep", "json", "s", "loop"]),
];

const CONDITION: &Grammar = &[
    ("any", &["<path> <rel> <right>", "<any> and <any>", "<any> or <any>"]),
    ("rel", &["==", "!=", "<", "<=", ">", ">="]),
    ("path", &["i", "j", "d", "p", "s", "t", "xs", "m.n", "gone", "state.i"]),
    ("right", &["1", "<path>", "<path>", "2.0", "0.5", "'ab'", "true", "none", "ab"]),
];

const STATE_VALUE: &Grammar = &[
    ("any", &["{<ref>}", "{<ref> <op> <right>}", "a {<ref>} b {<ref>}"]),
    ("op", &["+", "-", "*", "/"]),
    ("ref", &["state.i", "state.d", "state.p", "state.s", "state.xs", "state.m.n", "state.gone"]),
    ("right", &["2", "<ref>", "0.5", "'a'", "[<ref>]", "{'k': <ref>, 'k': 1}"]),
];

const MAVERICK: &Grammar = &[
    ("any", &["<ref>", "<or>", "<or> if <or> else <any>"]),
    ("or", &["<ref>", "not <one>", "<one> == <one>", "<one> != <one>", "<or> and <or>", "<or> or <or>", "<one>"]),
    ("one", &["<ref>", "'ab'", "''", "'a${{ <ref> }}'", "(<any>)"]),
    (
        "ref",
        &[
            "inputs.p",
            "inputs.i",
            "inputs.d",
            "inputs.s",
            "inputs.t",
            "inputs.xs[-1]",
            "inputs.s[0]",
            "inputs.m",
            "inputs.gone",
            "steps.a.output.n",
            "index",
        ],
    ),
];

/// Makes choices from bytes, and always the first once they run out.
struct Chooser<'b>(std::slice::Iter<'b, u8>);

impl Chooser<'_> {
    fn below(&mut self, bound: usize) -> usize {
        usize::from(self.0.next().copied().unwrap_or(0)) % bound
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    fn expand(&mut self, grammar: &Grammar, pattern: &str, depth: usize) -> String {
        let (mut out, mut rest) = (String::new(), pattern);
        while let Some((before, after)) = rest.split_once('<') {
            out += before;
            let rule = after
                .split_once('>')
                .and_then(|(name, after)| Some((grammar.iter().find(|rule| rule.0 == name)?.1, after)));
            let Some((alternatives, after)) = rule else {
                (out, rest) = (out + "<", after);
                continue;
            };
            let alternative = if depth < 6 { self.pick(alternatives) } else { alternatives[0] };
            out += &self.expand(grammar, alternative, depth + 1);
            rest = after;
        }
        out + rest
    }

    /// One of `usual`, or now and then a value of any type.
    fn mostly(&mut self, usual: &[Json]) -> Json {
        let odd =
            [json!(null), json!("1"), json!(1.0), json!(true), json!(u64::MAX), json!([]), json!({}), json!(-0.0)];
        if self.below(12) == 11 { self.pick(&odd) } else { self.pick(usual) }
    }

    fn int(&mut self) -> Json {
        self.mostly(&[0, 1, 2, 3, -1, 9_007_199_254_740_993, i64::MIN].map(Json::from))
    }

    fn flag(&mut self) -> Json {
        self.mostly(&[json!(true), json!(false)])
    }

    fn text(&mut self) -> Json {
        self.mostly(
            &["ab", "", "0", "a rather long string", "a rather lung string", "<é&'>", "*a*", &"ab".repeat(60)]
                .map(Json::from),
        )
    }

    fn record(&mut self) -> Json {
        let mut record = json!({"n": self.int(), "s": self.text(), "p": self.flag(), "deep": {"k": 1}, "a-b": 2});
        record.as_object_mut().unwrap().remove(self.pick(&["", "", "", "", "deep", "n", "s", "p"]));
        self.mostly(&[record])
    }

    fn data(&mut self) -> Json {
        let mut data = json!({
            "i": self.int(), "j": self.int(), "p": self.flag(), "q": self.flag(), "s": self.text(), "t": self.text(),
            "d": self.mostly(&[0.5, 2.0, -1e300].map(Json::from)), "m": self.record(), "a": {"b": {"c": 1}},
            "xs": (0..self.below(4)).map(|_| self.int()).collect::<Json>(),
            "rs": (0..self.below(5)).map(|_| self.record()).collect::<Json>(),
        });
        let extra = self.pick(&["x", "y", "a.b", "a.b.c", "m.n", "type", "body_html", "ns.i"]);
        data[extra] = self.record();
        // Enough keys for a map to be hashed.
        (0..self.pick(&[0, 0, 0, 9])).for_each(|n| data[format!("filler{n}")] = json!(n));
        data
    }

    fn page(&mut self) -> String {
        let (directive, frame) = (self.pick(&["", "<htx:type>t</htx:type>"]), self.expand(PAGE, "<any>", 0));
        let pieces = frame.split_inclusive('@').map(|piece| piece.replace('@', &self.expand(HTX, "<any>", 3)));
        format!("{directive}<htx>.{}</htx>", pieces.collect::<String>())
    }

    fn agent_path(&mut self) -> String {
        format!(
            "{}.{}",
            self.pick(&["parent.input", "parent.input", "later.output"]),
            self.pick(&["i", "s", "d", "m.n", "gone", "s.n"])
        )
    }

    fn group(&mut self) -> Json {
        let matchers = [
            json!(1),
            json!("ab"),
            json!({}),
            json!({"gt": 0, "lte": 2.0}),
            json!({"ne": true}),
            json!({"in": [1, "ab"]}),
            json!({"not_in": [2.0]}),
            json!({"pattern": "^a"}),
        ];
        json!({"args_match": (0..self.below(3)).map(|_| (self.agent_path(), self.pick(&matchers))).collect::<serde_json::Map<_, _>>()})
    }
}

/// The sample that `bytes` stand for.
pub fn sample(bytes: &[u8]) -> Sample {
    use Dialect::{
        AgentCondition, AgentMapping, Cel, CelKubernetes, HtxFile, HtxPage, Invariant, InvariantCel, Maverick,
        YamlGraphCondition, YamlGraphValue,
    };
    let (head, rest) = bytes.split_at(bytes.len() / 2);
    let (mut choose, mut data) = (Chooser(head.iter()), Chooser(rest.iter()).data());
    let dialect = choose.pick(&[
        Cel,
        Cel,
        Cel,
        Cel,
        Cel,
        CelKubernetes,
        CelKubernetes,
        InvariantCel,
        Invariant,
        HtxPage,
        HtxPage,
        HtxFile,
        HtxFile,
        YamlGraphCondition,
        YamlGraphValue,
        Maverick,
        AgentCondition,
        AgentMapping,
    ]);
    let mut options = Options::new().upstream(choose.below(8) == 7).container(choose.pick(&["", "", "", "ns"]));
    let source = match dialect {
        Cel | InvariantCel => json!(choose.expand(CEL, "<any>", 0)),
        CelKubernetes => {
            let start = choose.pick(&["<own>", "<own>", "<any>"]);
            json!(choose.expand(&[KUBERNETES, CEL].concat(), start, 0))
        }
        Invariant => {
            json!({"a": [{"$cel": choose.expand(CEL, "<any>", 2)}, {"$ref": "m"}], "b": choose.expand(CEL, "${<any>} and ${<int>}", 2)})
        }
        HtxPage => json!(choose.expand(HTX, "<any><any>", 0)),
        HtxFile => {
            data["json"] = data["rs"].to_string().into();
            data = choose.pick(&[data.clone(), json!({"rows": [data, data["m"]]}), json!({"rows": data["rs"]})]);
            let layouts = ["(__content__)", "__content__|__content__", "<!DOCTYPE html>__content__"];
            options = options.layouts(&layouts[choose.below(4)..]).fragment(choose.below(2) == 1);
            json!(choose.page())
        }
        YamlGraphCondition => json!(choose.expand(CONDITION, "<any>", 0)),
        YamlGraphValue => json!(choose.expand(STATE_VALUE, "<any>", 0)),
        Maverick => {
            options = options.operands(choose.below(2) == 1);
            data = json!({"steps": {"a": {"output": data["m"]}}, "index": data["i"], "inputs": data});
            json!(choose.expand(MAVERICK, "<any>", 0))
        }
        AgentCondition => json!([choose.group(), choose.group()]),
        _ => {
            let schema = json!({"properties": {"u": {"type": "integer", "default": 7}, "v": {"type": "string"}}, "required": [choose.pick(&["u", "v"])]});
            let is_batch = choose.below(2) == 1;
            options = options.batch(is_batch).input_schema(polyexpr::Value::from_serialize(&schema).unwrap());
            json!({"u": if is_batch { "parent.input.rs.[].n".into() } else { choose.agent_path() }, "v": choose.agent_path()})
        }
    };
    if matches!(dialect, AgentCondition | AgentMapping) {
        data = json!({"parent": {"input": data}});
    }
    Sample { dialect, source, options, data }
}
