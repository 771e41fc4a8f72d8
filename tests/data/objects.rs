//! The host's own objects, well-behaved and hostile, and variables from several places.

use std::cell::RefCell;
use std::error::Error as _;
use std::fmt;
use std::sync::Arc;

use polyexpr::{
    Dialect, Engine, Error, ErrorKind, HostError, Item, JsonText, Keys, Limit, Limits, Object, Opaque, Value, Variables,
};
use pretty_assertions::assert_eq;

use crate::{eval, holds};

type Found<'a> = Result<Option<Item<'a>>, HostError>;

/// A map or a list whose every part is itself. It has one part, or no end of them.
struct Cycle {
    is_list: bool,
    is_endless: bool,
}

impl Object for Cycle {
    fn is_list(&self) -> bool {
        self.is_list
    }

    fn field(&self, _: &str) -> Found<'_> {
        Ok(Some(Item::object(self)))
    }

    fn keys(&self) -> Result<Keys<'_>, HostError> {
        Ok(Box::new((0..if self.is_endless { u64::MAX } else { 1 }).map(|n| format!("k{n}").into())))
    }

    fn element(&self, index: usize) -> Found<'_> {
        Ok((self.is_endless || index == 0).then(|| Item::object(self)))
    }
}

#[test]
fn a_cyclic_or_endless_object_ends_at_a_limit() {
    let limits = Limits::new().with(Limit::Steps, 300_000);
    let engine = Engine::builder().limits(limits).function("take", |_: &Value| 1).build();
    for (is_list, is_endless) in [(false, false), (false, true), (true, false), (true, true)] {
        let cycle = Cycle { is_list, is_endless };
        let data = Variables::new().with("x", Item::object(&cycle));
        let mut sources = vec![(Dialect::Cel, "x"), (Dialect::Cel, "[x] == [x]"), (Dialect::Cel, "take({'a': x})")];
        sources.extend([
            (Dialect::Cel, "'%s'.format([x])"),
            (Dialect::HtxPage, "__x__"),
            (Dialect::YamlGraphValue, "{state.x}"),
        ]);
        if is_endless {
            sources.extend([
                (Dialect::Cel, "size(x)"),
                (Dialect::Cel, "x.all(y, true)"),
                (Dialect::Htx, "{{ first(x) }}"),
            ]);
        }
        for (dialect, source) in sources {
            let outcome = engine.compile(dialect, source).unwrap().eval(&data);
            assert_eq!(outcome.map_err(|error| error.kind()), Err(ErrorKind::Limit), "{source} {is_list} {is_endless}");
        }
    }
}

/// 0, 1, 2 and so on.
struct Naturals;

impl Object for Naturals {
    fn is_list(&self) -> bool {
        true
    }

    fn element(&self, index: usize) -> Found<'_> {
        Ok(Some(index.into()))
    }
}

#[test]
fn a_list_is_read_only_as_far_as_the_program_goes() {
    let data = Variables::new().with("xs", Item::object(&Naturals));
    holds("xs.exists(x, x * x > 50) && 9 in xs && xs[1000000000] > 0 && xs != null && type(xs) == list", &data);
    let page = Engine::new().compile(Dialect::Htx, "{{ if xs }}some{{ endif }}").unwrap();
    assert_eq!(page.render(&data).unwrap(), "some");
}

#[derive(Default)]
struct Faulty {
    asked: RefCell<Vec<String>>,
}

impl Object for Faulty {
    fn field(&self, name: &str) -> Found<'_> {
        self.asked.borrow_mut().push(name.into());
        match name {
            "fails" => Err(std::io::Error::other("the row is gone").into()),
            "panics" => panic!("boom"),
            "stops" => Err(Error::new(ErrorKind::Limit, "interrupted").into()),
            "text" => Ok(Some(format!("made {name}").into())),
            _ => Ok(None),
        }
    }

    fn entry(&self, key: &Value) -> Found<'_> {
        Ok(key.as_i64().map(|n| (n * 2).into()))
    }
}

#[test]
fn an_object_that_fails_or_panics_gives_an_error() {
    let row = Faulty::default();
    let data = Variables::new().with("row", Item::object(&row));
    let failed = eval("row.fails", &data).unwrap_err();
    assert_eq!((failed.kind(), failed.span()), (ErrorKind::Value, Some(4..9)));
    assert_eq!(failed.message(), "reading the data failed: the row is gone");
    assert!(failed.source().unwrap().is::<std::io::Error>());
    assert_eq!(eval("has(row.panics)", &data).unwrap_err().message(), "reading the data failed: it panicked");
    assert_eq!(eval("row", &data).unwrap_err().message(), "reading the data failed: the map cannot list its keys");
    assert_eq!(eval("row.gone", &data).unwrap_err().kind(), ErrorKind::Missing);
    holds("row.fails || row.panics || true", &data);
    assert_eq!(eval("row.stops || true", &data).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn an_object_is_asked_only_when_the_program_gets_there() {
    let row = Faulty::default();
    holds(
        "row.text == 'made text' && row[21] == row[21.0] || row.fails",
        &Variables::new().with("row", Item::object(&row)),
    );
    assert_eq!(row.asked.take(), ["text"]);
}

#[derive(Clone)]
struct Account(Arc<i64>);

impl PartialEq for Account {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Display for Account {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "account {}", self.0)
    }
}

impl Opaque for Account {
    fn type_name(&self) -> &str {
        "Account"
    }
}

impl Object for Account {
    fn field(&self, name: &str) -> Found<'_> {
        Ok((name == "id").then(|| (*self.0).into()))
    }

    fn to_value(&self) -> Option<Value> {
        Some(Value::opaque(self.clone()))
    }
}

#[test]
fn the_host_gets_its_own_object_back_and_nothing_leaks() {
    let accounts = [1, 2].map(|id| Account(Arc::new(id)));
    let data = Variables::new().with("a", Item::owned(accounts[0].clone())).with("b", Item::object(&accounts[1]));
    let engine = Engine::builder()
        .function("label", |value: &Value| value.as_opaque::<Account>().map(Account::to_string))
        .build();
    let result = engine
        .compile(Dialect::Cel, "[a, b].filter(x, x.id > 1).map(x, {'it': x, 'label': label(x)})")
        .unwrap()
        .eval(&data)
        .unwrap();
    let only = &result.as_list().unwrap()[0];
    assert!(only.get("it").unwrap().as_opaque() == Some(&accounts[1]));
    assert_eq!(only.get("label"), Some(&"account 2".into()));
    drop((data, result));
    assert_eq!(accounts.map(|account| Arc::strong_count(&account.0)), [1, 1]);
}

#[test]
fn a_later_variable_hides_an_earlier_one() {
    let (settings, body) = (Value::map([("a", 1), ("b", 2), ("c.d", 3)]), JsonText::new(r#"{"b": 20, "e": 5}"#));
    let data =
        Variables::new().with("e", 0).with_all(&settings).with_all(&body).with_all(Value::NULL).with("a", Some("x"));
    assert_eq!(format!("{:?}", eval("[a, b, c.d, e]", &data).unwrap()), r#"["x", 20, 3, 5]"#);
    let whole = eval("all", &Variables::new().with("all", &data)).unwrap();
    assert_eq!(format!("{whole:?}"), r#"{"e": 5, "a": "x", "b": 20, "c.d": 3}"#);
    assert_eq!(eval("1", &Variables::new().with_all(1)).unwrap_err().kind(), ErrorKind::Type);
}
