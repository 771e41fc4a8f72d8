//! The data of the everyday workloads, as a host would hold it: structs with more in them than any one rule reads.
#![expect(non_snake_case, reason = "the fields are the keys of real manifests")]
use std::collections::BTreeMap;

use polyexpr::{HostError, Item, Object};
use serde::Serialize;

use crate::dice::Dice;

/// A field of a record.
trait Part {
    const IS_OPTIONAL: bool = false;

    /// `None` if it is absent.
    fn item(&self) -> Option<Item<'_>>;
}

fn is_absent<T: Part>(part: &T) -> bool {
    T::IS_OPTIONAL && part.item().is_none()
}

macro_rules! parts {
    ($($(<$parameter:ident>)? for $name:ty => |$this:ident| $item:expr;)+) => {$(
        impl$(<$parameter: Part>)? Part for $name {
            fn item(&self) -> Option<Item<'_>> {
                let $this = self;
                $item
            }
        }
    )+};
}
parts! {
    for String => |text| Some(text.into());
    for i64 => |n| Some((*n).into());
    for f64 => |x| Some((*x).into());
    for bool => |b| Some((*b).into());
    for Labels => |labels| Some(Item::object(labels));
    <T> for List<T> => |list| Some(Item::object(list));
}

impl<T: Part> Part for Option<T> {
    const IS_OPTIONAL: bool = true;

    fn item(&self) -> Option<Item<'_>> {
        self.as_ref()?.item()
    }
}

#[derive(Serialize)]
#[serde(transparent)]
struct List<T>(Vec<T>);

impl<T: Part> Object for List<T> {
    fn is_list(&self) -> bool {
        true
    }

    fn element(&self, index: usize) -> Result<Option<Item<'_>>, HostError> {
        Ok(self.0.get(index).and_then(T::item))
    }

    fn length(&self) -> Result<Option<usize>, HostError> {
        Ok(Some(self.0.len()))
    }
}

#[derive(Serialize)]
#[serde(transparent)]
struct Labels(BTreeMap<String, String>);

impl Object for Labels {
    fn field(&self, name: &str) -> Result<Option<Item<'_>>, HostError> {
        Ok(self.0.get(name).map(Item::from))
    }
}

/// Each entry is there in the given percentage of the records, with one of the given words.
fn labels(dice: &mut Dice, entries: &[(&str, usize, &str)]) -> Labels {
    let entry =
        |&(key, percent, words): &(&str, usize, &str)| dice.maybe(percent, |dice| (key.into(), dice.word(words)));
    Labels(entries.iter().filter_map(entry).collect())
}

/// Declares structs that are `Serialize` and `Object`, with how each field is made.
macro_rules! records {
    ($($name:ident($dice:ident) { $($field:ident $(as $key:literal)?: $kind:ty = $make:expr),+ $(,)? })+) => {$(
        /// One part of a record.
        #[derive(Serialize)]
        pub struct $name {
            $(#[serde(skip_serializing_if = "is_absent" $(, rename = $key)?)] $field: $kind),+
        }

        impl $name {
            /// A new one.
            pub fn new($dice: &mut Dice) -> Self {
                Self { $($field: $make),+ }
            }
        }

        impl Object for $name {
            fn field(&self, name: &str) -> Result<Option<Item<'_>>, HostError> {
                $(if name == [$($key,)? stringify!($field)][0] {
                    return Ok(self.$field.item());
                })+
                Ok(None)
            }
        }

        parts! { for $name => |record| Some(Item::object(record)); }
    )+};
}

const NAMES: &str = "web api checkout-worker ledger search-indexer-canary-eu cache Billing_v2 ingest-7";
const TEAMS: &str = "payments search platform editors growth support";
const TENANTS: &str = "acme acme acme globex initech";

fn instant(dice: &mut Dice) -> String {
    let [month, day, hour, minute] = [1..=12, 1..=28, 0..=23, 0..=59].map(|range| dice.int(range));
    format!("2026-{month:02}-{day:02}T{hour:02}:{minute:02}:00Z")
}

fn serial(dice: &mut Dice) -> String {
    format!("{:08x}-{:04x}-{:012x}", dice.below(1 << 32), dice.below(1 << 16), dice.below(1 << 44))
}

records! {
    Admission(dice) {
        object: Pod = Pod::new(dice),
        params: Params = Params::new(dice),
    }
    Params(dice) {
        registries: List<String> = List(["ghcr.io/", "registry.example/", "quay.io/"].map(Into::into)[..2 + dice.below(2)].into()),
    }
    Pod(dice) {
        apiVersion: String = "v1".into(),
        kind: String = dice.word("Pod Pod Pod Job DaemonSet"),
        metadata: Metadata = Metadata::new(dice),
        spec: PodSpec = PodSpec::new(dice),
    }
    Metadata(dice) {
        name: String = dice.word(NAMES),
        namespace: String = dice.word("default prod staging kube-system"),
        uid: String = serial(dice),
        creationTimestamp: String = instant(dice),
        labels: Labels = labels(dice, &[("app", 100, NAMES), ("team", 60, TEAMS), ("tier", 50, "front back"), ("app.kubernetes.io/managed-by", 40, "helm kustomize")]),
    }
    PodSpec(dice) {
        restartPolicy: String = dice.word("Always Always OnFailure Never"),
        serviceAccountName: Option<String> = dice.maybe(60, |dice| dice.word(NAMES)),
        hostNetwork: Option<bool> = dice.maybe(40, |dice| dice.below(2) == 0),
        terminationGracePeriodSeconds: Option<i64> = dice.maybe(60, |dice| dice.int(10..=90)),
        securityContext: Option<PodSecurity> = dice.maybe(70, PodSecurity::new),
        initContainers: Option<List<Container>> = dice.maybe(30, |dice| List(dice.some(1..=1, Container::new))),
        containers: List<Container> = List(dice.some(1..=3, Container::new)),
    }
    PodSecurity(dice) {
        runAsNonRoot: bool = dice.below(4) > 0,
        runAsUser: Option<i64> = dice.maybe(70, |dice| dice.int(0..=4) * 500),
    }
    Container(dice) {
        name: String = dice.word(NAMES),
        image: String = dice.word("ghcr.io/ ghcr.io/ registry.example/ quay.io/ docker.io/") + dice.word(NAMES).as_str() + dice.word(":1.4.2 :stable :latest").as_str(),
        imagePullPolicy: Option<String> = dice.maybe(70, |dice| dice.word("Always IfNotPresent")),
        ports: Option<List<Port>> = dice.maybe(70, |dice| List(dice.some(1..=3, Port::new))),
        env: List<Setting> = List(dice.some(0..=3, Setting::new)),
        resources: Option<Resources> = dice.maybe(90, Resources::new),
        securityContext: Option<Security> = dice.maybe(50, Security::new),
    }
    Port(dice) {
        containerPort: i64 = [443, 8080, 8443, 9090, 5432, 3000, 6379, 50_051][dice.below(8)],
        protocol: String = dice.word("TCP TCP UDP"),
    }
    Setting(dice) {
        name: String = dice.word("LOG_LEVEL REGION FEATURE_FLAGS POOL_SIZE"),
        value: String = dice.word("debug eu-west-1 a,b&c 16"),
    }
    Resources(dice) {
        requests: Labels = labels(dice, &[("cpu", 100, "100m 250m"), ("memory", 80, "128Mi 1Gi")]),
        limits: Option<Labels> = dice.maybe(90, |dice| labels(dice, &[("cpu", 60, "500m 2"), ("memory", 90, "256Mi 2Gi")])),
    }
    Security(dice) {
        privileged: bool = dice.below(4) == 0,
        readOnlyRootFilesystem: Option<bool> = dice.maybe(50, |_| true),
    }

    Call(dice) {
        request: Request = Request::new(dice),
        claims: Claims = Claims::new(dice),
        resource: Resource = Resource::new(dice),
    }
    Request(dice) {
        id: String = serial(dice),
        method: String = dice.word("GET GET POST PUT DELETE HEAD"),
        path: String = dice.word("/api/ /api/ /api/v2/ /static/") + dice.word(NAMES).as_str(),
        time: String = instant(dice),
        size: i64 = dice.int(0..=90_000),
        headers: Labels = labels(dice, &[
            ("host", 100, "shop.example api.shop.example"),
            ("accept", 90, "application/json text/html,application/xhtml+xml"),
            ("accept-encoding", 80, "gzip gzip,br"),
            ("user-agent", 100, "curl/8.9.1 Mozilla/5.0_(X11;_Linux_x86_64)_Gecko/20100101_Firefox/140.0"),
            ("x-forwarded-for", 70, "203.0.113.9 198.51.100.77"),
            ("x-tenant", 80, TENANTS),
            ("cookie", 40, "theme=dark;session=5f2c0d9e77a14b3c8e6f"),
        ]),
    }
    Claims(dice) {
        sub: String = dice.word("u-1007 u-5521 u-88213"),
        iss: String = "https://login.shop.example".into(),
        expires: String = instant(dice),
        groups: List<String> = List(dice.some(0..=5, |dice| dice.word(TEAMS))),
        admin: Option<bool> = dice.maybe(40, |dice| dice.below(2) == 0),
        // Without `admin` it is high enough, so that the rule which absorbs that absence has an answer.
        level: i64 = 3 + dice.int(0..=2),
    }
    Resource(dice) {
        owner: String = dice.word("u-1007 u-5521 u-88213"),
        team: String = dice.word(TEAMS),
        tenant: String = dice.word(TENANTS),
    }

    Sale(dice) {
        order: Order = Order::new(dice),
        limits: Ceilings = Ceilings::new(dice),
    }
    Ceilings(dice) {
        cents: i64 = dice.int(8..=30) * 1_000,
    }
    Order(dice) {
        id: i64 = dice.int(1_000..=999_999),
        status: String = dice.word("open open shipped cancelled"),
        placed: String = instant(dice),
        total: f64 = dice.int(1..=3_000) as f64 / 16.0 + 0.03125,
        weight: f64 = dice.int(1..=80) as f64 / 8.0 + 0.0625,
        coupon: Option<String> = dice.maybe(30, |dice| dice.word("SPRING10 WELCOME")),
        customer: Customer = Customer::new(dice),
        items: List<Line> = List(dice.some(1..=7, Line::new)),
        ratings: List<i64> = List(dice.some(0..=12, |dice| dice.int(2..=21).min(5 + dice.int(0..=12) / 12))),
    }
    Customer(dice) {
        name: String = dice.word("Jun Marta Zoë Maximilian") + " " + dice.word("Ito Reis Berg-Lindqvist").as_str(),
        email: String = dice.word("jun marta zoe max") + dice.word("@example.org @example.com @mail.test").as_str(),
        tier: String = dice.word("gold silver none none"),
        country: String = dice.word("PT DE JP SE"),
    }
    Line(dice) {
        sku: String = format!("K{}", dice.int(100..=9_999)),
        title: String = dice.word("Teapot Cup&Saucer Linen_napkins,_set_of_four Tray_<large>").replace('_', " "),
        qty: i64 = dice.int(1..=6),
        cents: i64 = dice.int(200..=5_000),
        gift: bool = dice.below(5) == 0,
    }

    Update(dice) {
        this as "self": Custom = Custom::new(dice),
        oldSelf: Custom = Custom::new(dice),
    }
    Custom(dice) {
        metadata: Metadata = Metadata::new(dice),
        spec: CustomSpec = CustomSpec::new(dice),
    }
    CustomSpec(dice) {
        mode: Option<String> = dice.maybe(80, |dice| dice.word("Manual Automatic")),
        manual: Option<i64> = dice.maybe(40, |dice| dice.int(1..=9)),
        tcpTimeout: Option<i64> = dice.maybe(25, |dice| dice.int(60..=600)),
        udpTimeout: Option<i64> = dice.maybe(25, |dice| dice.int(30..=60)),
        node: Node = Node::new(dice),
        scaling: Scaling = Scaling::new(dice),
    }
    Node(dice) {
        name: String = dice.word(NAMES),
        zone: String = dice.word("eu-west-1a eu-west-1a eu-west-1a eu-west-1b"),
    }
    Scaling(dice) {
        minReplicas: i64 = dice.int(1..=12),
        maxReplicas: i64 = dice.int(6..=48),
        surge: i64 = dice.int(0..=8),
    }
}
