//! IP addresses and CIDR ranges.

use std::fmt;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use crate::error::{Result, error, quote};
use crate::library::opaque::{Named, opaque_type};
use crate::runtime::print::STEPS_PER_FORMAT;
use crate::runtime::{Args, Context, Cost, Function};
use crate::value::{AnyOpaque, Types as T, Val};

const ONE: Cost = Cost::Fixed(1);
const PARSE: Cost = Cost::Scan(8);
const TEXT_OR_PARSED: T = T::STRING.or(T::OPAQUE);

pub(crate) const TYPE_NAMES: [&str; 2] = [Ip::NAME, Cidr::NAME];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Ip(IpAddr);
opaque_type!(Ip, "net.IP");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Cidr {
    /// As written, with its host bits.
    address: Ip,
    length: u32,
}
opaque_type!(Cidr, "net.CIDR");

/// A method that asks something of an address.
macro_rules! property {
    ($name:literal, $holds:expr) => {
        Function::new($name, &[T::OPAQUE], T::BOOL, ONE, |cx, args| Ok(Val::Bool($holds(args.opaque::<Ip>(cx, 0)?.0))))
            .method()
    };
}

pub(super) static FUNCTIONS: &[Function] = &[
    Function::new("ip", &[T::STRING], T::OPAQUE, PARSE, |cx, args| new_ip(cx, args.text(0)?))
        .doc("ip(s)", "The IPv4 or IPv6 address, of the type `net.IP`"),
    Function::new("isIP", &[T::STRING], T::BOOL, PARSE, |_, args| Ok(Val::Bool(Ip::read(args.text(0)?).is_ok())))
        .doc("isIP(s)", "Whether `ip` takes the text"),
    Function::new("ip.isCanonical", &[T::STRING], T::BOOL, PARSE, |cx, args| {
        let text = args.text(0)?;
        cx.charge(STEPS_PER_FORMAT)?;
        Ok(Val::Bool(Ip::parse(text)?.to_string() == text))
    })
    .doc("ip.isCanonical(s)", "Whether `string(ip(s)) == s`"),
    Function::new("family", &[T::OPAQUE], T::INT, ONE, |cx, args| {
        Ok(Val::Int(if args.opaque::<Ip>(cx, 0)?.0.is_ipv4() { 4 } else { 6 }))
    })
    .method()
    .doc("a.family()", "4 or 6"),
    property!("isUnspecified", |address: IpAddr| address.is_unspecified())
        .doc("a.isUnspecified()", "Whether it is `0.0.0.0` or `::`"),
    property!("isLoopback", |address: IpAddr| address.is_loopback())
        .doc("a.isLoopback()", "Whether it is in `127.0.0.0/8`, or is `::1`"),
    property!("isLinkLocalUnicast", is_link_local_unicast)
        .doc("a.isLinkLocalUnicast()", "Whether it is in `169.254.0.0/16` or `fe80::/10`"),
    property!("isLinkLocalMulticast", is_link_local_multicast)
        .doc("a.isLinkLocalMulticast()", "Whether it is in `224.0.0.0/24`, or is IPv6 multicast with link-local scope"),
    property!("isGlobalUnicast", is_global_unicast).doc(
        "a.isGlobalUnicast()",
        "Whether it is none of the above, nor multicast or broadcast; private ranges count as global",
    ),
    Function::new("cidr", &[T::STRING], T::OPAQUE, PARSE, |cx, args| new_cidr(cx, args.text(0)?))
        .doc("cidr(s)", "The range `address/length`, of the type `net.CIDR`; host bits are kept"),
    Function::new("isCIDR", &[T::STRING], T::BOOL, PARSE, |_, args| Ok(Val::Bool(Cidr::read(args.text(0)?).is_ok())))
        .doc("isCIDR(s)", "Whether `cidr` takes the text"),
    Function::new("ip", &[T::OPAQUE], T::OPAQUE, ONE, |cx, args| {
        let address = args.opaque::<Cidr>(cx, 0)?.address;
        cx.opaque(AnyOpaque::new(address))
    })
    .method()
    .doc("r.ip()", "The address of the range, as written"),
    Function::new("prefixLength", &[T::OPAQUE], T::INT, ONE, |cx, args| {
        Ok(Val::Int(args.opaque::<Cidr>(cx, 0)?.length.into()))
    })
    .method()
    .doc("r.prefixLength()", "The number of network bits"),
    Function::new("masked", &[T::OPAQUE], T::OPAQUE, ONE, |cx, args| {
        let masked = args.opaque::<Cidr>(cx, 0)?.masked();
        cx.opaque(AnyOpaque::new(masked))
    })
    .method()
    .doc("r.masked()", "The range with its host bits cleared"),
    Function::new("isMask", &[T::OPAQUE], T::BOOL, ONE, |cx, args| {
        args.opaque::<Cidr>(cx, 0).map(|range| Val::Bool(range.masked() == *range))
    })
    .method()
    .doc("r.isMask()", "Whether no host bit is set"),
    Function::new("containsIP", &[T::OPAQUE, TEXT_OR_PARSED], T::BOOL, PARSE, |cx, args| {
        Ok(Val::Bool(args.opaque::<Cidr>(cx, 0)?.contains(second(cx, args, Ip::parse)?)))
    })
    .method()
    .preparing(1, |cx, text| Ok((new_ip(cx, text)?, 0)))
    .doc("r.containsIP(a)", "Whether the address, or its text, is in the range; false across families"),
    Function::new("containsCIDR", &[T::OPAQUE, TEXT_OR_PARSED], T::BOOL, PARSE, |cx, args| {
        let (outer, inner) = (args.opaque::<Cidr>(cx, 0)?, second(cx, args, Cidr::parse)?);
        Ok(Val::Bool(inner.length >= outer.length && outer.contains(inner.address)))
    })
    .method()
    .preparing(1, |cx, text| Ok((new_cidr(cx, text)?, 0)))
    .doc("r.containsCIDR(other)", "Whether all of the other range, which may be text, is in this one"),
];

fn new_ip<'a>(cx: &mut Context<'a>, text: &'a str) -> Result<Val<'a>> {
    cx.opaque(AnyOpaque::new(Ip::parse(text)?))
}

fn new_cidr<'a>(cx: &mut Context<'a>, text: &'a str) -> Result<Val<'a>> {
    cx.opaque(AnyOpaque::new(Cidr::parse(text)?))
}

/// The second argument, which may still be text.
fn second<'a, O: Named + Copy>(cx: &mut Context<'a>, args: Args<'_, 'a>, parse: fn(&str) -> Result<O>) -> Result<O> {
    args.get(1).as_str().map_or_else(|| args.opaque(cx, 1).copied(), parse)
}

fn is_link_local_unicast(address: IpAddr) -> bool {
    match address {
        IpAddr::V4(address) => address.is_link_local(),
        IpAddr::V6(address) => address.is_unicast_link_local(),
    }
}

fn is_link_local_multicast(address: IpAddr) -> bool {
    match address {
        IpAddr::V4(address) => matches!(address.octets(), [224, 0, 0, _]),
        IpAddr::V6(address) => address.segments()[0] & 0xff0f == 0xff02,
    }
}

fn is_global_unicast(address: IpAddr) -> bool {
    let is_local = address.is_unspecified() || address.is_loopback() || is_link_local_unicast(address);
    !is_local && !address.is_multicast() && address != Ipv4Addr::BROADCAST
}

impl Ip {
    /// The address, or what to do about the text.
    fn read(text: &str) -> Result<Self, &'static str> {
        match text.parse() {
            Ok(IpAddr::V6(address)) if address.to_ipv4_mapped().is_some() => {
                Err("write an IPv4-mapped address as plain IPv4")
            }
            Ok(address) => Ok(Self(address)),
            Err(_) => {
                Err("write an address like `192.0.2.1` or `2001:db8::1`, with no zone, brackets or leading zeros")
            }
        }
    }

    fn parse(text: &str) -> Result<Self> {
        Self::read(text).map_err(|help| error!(Value, "{} is not an IP address", quote(text)).with_help(help))
    }

    /// Keeps the first `length` bits.
    fn masked(self, length: u32) -> Self {
        Self(match self.0 {
            IpAddr::V4(address) => (address & Ipv4Addr::from_bits(!u32::MAX.unbounded_shr(length))).into(),
            IpAddr::V6(address) => (address & Ipv6Addr::from_bits(!u128::MAX.unbounded_shr(length))).into(),
        })
    }
}

impl Cidr {
    /// The range, or what to do about the text.
    fn read(text: &str) -> Result<Self, &'static str> {
        let (address, digits) = text.split_once('/').ok_or("write a range like `192.0.2.0/24`")?;
        let address = Ip::read(address)?;
        let is_plain = digits == "0" || !digits.starts_with(['0', '+']);
        let fits = |length: &u32| is_plain && *length <= if address.0.is_ipv4() { 32 } else { 128 };
        let length = digits
            .parse()
            .ok()
            .filter(fits)
            .ok_or("the length is at most 32, or 128 for IPv6, with no sign or leading zero")?;
        Ok(Self { address, length })
    }

    fn parse(text: &str) -> Result<Self> {
        Self::read(text).map_err(|help| error!(Value, "{} is not a CIDR range", quote(text)).with_help(help))
    }

    fn masked(self) -> Self {
        Self { address: self.address.masked(self.length), ..self }
    }

    fn contains(self, address: Ip) -> bool {
        address.masked(self.length) == self.masked().address
    }
}

impl fmt::Display for Ip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Display for Cidr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.address, self.length)
    }
}
