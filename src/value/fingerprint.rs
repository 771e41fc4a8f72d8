//! An exact encoding of values, for cache keys. Unlike `==`, it tells key orders and decimal scales apart.

use super::Val;
use crate::limits::MAX_DATA_DEPTH;

impl Val<'_> {
    /// Appends the encoding. Nothing deeper than any limit allows is encoded, since no program can depend on it.
    pub(crate) fn fingerprint(&self, out: &mut Vec<u8>, depth: usize) {
        out.push(self.ty() as u8);
        out.extend(self.count().unwrap_or(self.byte_len()).to_le_bytes());
        let mut inner = |value: Val<'_>| value.fingerprint(out, depth + 1);
        match *self {
            _ if depth > MAX_DATA_DEPTH => {}
            _ if let Some(list) = self.as_list() => list.iter().for_each(inner),
            _ if let Some(map) = self.as_map() => map.iter().flat_map(<[_; 2]>::from).for_each(inner),
            _ if let Some(content) = self.as_optional() => inner(Val::BuiltList(content.as_slice())),
            Self::Str(text) => out.extend(text.as_bytes()),
            Self::Bytes(bytes) => out.extend(bytes),
            Self::Bool(b) => out.push(b.into()),
            Self::Int(n) | Self::Duration(n) => out.extend(n.to_le_bytes()),
            Self::Uint(n) => out.extend(n.to_le_bytes()),
            Self::Double(x) => out.extend(x.to_le_bytes()),
            Self::Decimal(d) => out.extend(d.serialize()),
            Self::Timestamp(instant) => out.extend(instant.as_nanos().to_le_bytes()),
            Self::Type(ty) => out.push(ty as u8),
            Self::TypeName(name) => {
                out.push(u8::MAX);
                Val::Str(name).fingerprint(out, depth);
            }
            Self::Opaque(content) => out.extend(content.serial().to_le_bytes()),
            _ => {}
        }
    }
}
