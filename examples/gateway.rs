//! Evaluates a gateway's rule on a request that has its own header map, joined to shared settings, with no copy.

use std::fmt;
use std::net::Ipv4Addr;

use polyexpr::{Dialect, Engine, HostError, Item, JsonText, Keys, Object, Opaque, Value, Variables};

const RULE: &str = "request.method in methods
    && request.headers['X-Tenant'] in tenants
    && (request.peer.is_private() || request.body.cents <= limits.cents)";

struct Request {
    method: &'static str,
    peer: Ipv4Addr,
    headers: Vec<(String, String)>,
    body: JsonText<Vec<u8>>,
}

impl Object for Request {
    fn field(&self, name: &str) -> Result<Option<Item<'_>>, HostError> {
        Ok(Some(match name {
            "method" => self.method.into(),
            "peer" => Value::opaque(Peer(self.peer)).into(),
            "headers" => Item::view(Headers(&self.headers)),
            // It is not parsed unless the rule gets this far.
            "body" => (&self.body).into(),
            _ => return Ok(None),
        }))
    }
}

/// Finds a header whatever the case of its name, as a copy in a plain map would not.
#[derive(Clone, Copy)]
struct Headers<'r>(&'r [(String, String)]);

impl Object for Headers<'_> {
    fn field(&self, name: &str) -> Result<Option<Item<'_>>, HostError> {
        Ok(self.0.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, value)| value.into()))
    }

    fn keys(&self) -> Result<Keys<'_>, HostError> {
        Ok(Box::new(self.0.iter().map(|(name, _)| name.into())))
    }
}

/// Rules can pass it to the gateway's functions, but cannot look inside.
#[derive(PartialEq)]
struct Peer(Ipv4Addr);

impl Opaque for Peer {
    fn type_name(&self) -> &str {
        "Peer"
    }
}

impl fmt::Display for Peer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

fn verdicts() -> Result<Vec<bool>, Box<dyn std::error::Error>> {
    let engine = Engine::builder().function("is_private", |peer: &Peer| peer.0.is_private()).build();
    let rule = engine.compile(Dialect::Cel, RULE)?;
    let settings: Value =
        serde_json::from_str(r#"{"methods": ["GET", "POST"], "tenants": ["acme"], "limits": {"cents": 5000}}"#)?;

    let mut verdicts = Vec::new();
    for (peer, cents) in [([10, 0, 0, 7], 90_000), ([203, 0, 113, 9], 90_000), ([203, 0, 113, 9], 1_200)] {
        let request = Request {
            method: "POST",
            peer: peer.into(),
            headers: vec![("x-tenant".into(), "acme".into())],
            body: JsonText::new(format!(r#"{{"cents": {cents}}}"#).into_bytes()),
        };
        verdicts.push(rule.test(&Variables::new().with_all(&settings).with("request", Item::object(&request)))?);
    }
    Ok(verdicts)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    verdicts().map(|verdicts| println!("allowed: {verdicts:?}"))
}

#[test]
fn only_the_large_order_from_outside_is_refused() {
    assert_eq!(verdicts().unwrap(), [true, false, true]);
}
