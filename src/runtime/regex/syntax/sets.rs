//! The sets of characters that RE2 has names for.

use std::sync::LazyLock;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

/// `regex-syntax` knows more names, and takes them in any spelling.
const CATEGORIES: &str =
    "Any Cc Cf Co L Ll Lm Lo Lt Lu M Mc Me Mn N Nd Nl No P Pc Pd Pe Pf Pi Po Ps S Sc Sk Sm So Z Zl Zp Zs";
const SCRIPTS: &str = "\
    Adlam Ahom Anatolian_Hieroglyphs Arabic Armenian Avestan Balinese Bamum Bassa_Vah Batak Bengali Bhaiksuki \
    Bopomofo Brahmi Braille Buginese Buhid Canadian_Aboriginal Carian Caucasian_Albanian Chakma Cham Cherokee \
    Chorasmian Common Coptic Cuneiform Cypriot Cypro_Minoan Cyrillic Deseret Devanagari Dives_Akuru Dogra Duployan \
    Egyptian_Hieroglyphs Elbasan Elymaic Ethiopic Garay Georgian Glagolitic Gothic Grantha Greek Gujarati \
    Gunjala_Gondi Gurmukhi Gurung_Khema Han Hangul Hanifi_Rohingya Hanunoo Hatran Hebrew Hiragana Imperial_Aramaic \
    Inherited Inscriptional_Pahlavi Inscriptional_Parthian Javanese Kaithi Kannada Katakana Kawi Kayah_Li Kharoshthi \
    Khitan_Small_Script Khmer Khojki Khudawadi Kirat_Rai Lao Latin Lepcha Limbu Linear_A Linear_B Lisu Lycian Lydian \
    Mahajani Makasar Malayalam Mandaic Manichaean Marchen Masaram_Gondi Medefaidrin Meetei_Mayek Mende_Kikakui \
    Meroitic_Cursive Meroitic_Hieroglyphs Miao Modi Mongolian Mro Multani Myanmar Nabataean Nag_Mundari Nandinagari \
    New_Tai_Lue Newa Nko Nushu Nyiakeng_Puachue_Hmong Ogham Ol_Chiki Ol_Onal Old_Hungarian Old_Italic \
    Old_North_Arabian Old_Permic Old_Persian Old_Sogdian Old_South_Arabian Old_Turkic Old_Uyghur Oriya Osage Osmanya \
    Pahawh_Hmong Palmyrene Pau_Cin_Hau Phags_Pa Phoenician Psalter_Pahlavi Rejang Runic Samaritan Saurashtra Sharada \
    Shavian Siddham SignWriting Sinhala Sogdian Sora_Sompeng Soyombo Sundanese Sunuwar Syloti_Nagri Syriac Tagalog \
    Tagbanwa Tai_Le Tai_Tham Tai_Viet Takri Tamil Tangsa Tangut Telugu Thaana Thai Tibetan Tifinagh Tirhuta Todhri \
    Toto Tulu_Tigalari Ugaritic Vai Vithkuqi Wancho Warang_Citi Yezidi Yi Zanabazar_Square";

/// The class that `spelling` stands for in the syntax of `regex-syntax`.
fn spelt(spelling: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(spelling).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        HirKind::Literal(only) => {
            Some(ClassUnicode::new(str::from_utf8(&only.0).ok()?.chars().map(|c| ClassUnicodeRange::new(c, c))))
        }
        _ => None,
    }
}

fn of_ranges(ranges: &[(char, char)]) -> ClassUnicode {
    ClassUnicode::new(ranges.iter().map(|&(first, last)| ClassUnicodeRange::new(first, last)))
}

pub(in crate::runtime::regex) fn newline() -> ClassUnicode {
    of_ranges(&[('\n', '\n')])
}

pub(in crate::runtime::regex) fn word_characters() -> ClassUnicode {
    of_ranges(&[('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')])
}

/// `\d`, `\s` or `\w`.
pub(super) fn perl(letter: u8) -> Option<ClassUnicode> {
    match letter {
        b'd' => Some(of_ranges(&[('0', '9')])),
        b's' => Some(of_ranges(&[('\t', '\n'), ('\x0C', '\r'), (' ', ' ')])),
        b'w' => Some(word_characters()),
        _ => None,
    }
}

/// `[:name:]`.
pub(super) fn posix(name: &str) -> Option<ClassUnicode> {
    regex_syntax::ast::ClassAsciiKind::from_name(name).and_then(|_| spelt(&format!("[[:{name}:]]")))
}

/// `\p{name}`.
pub(super) fn unicode(name: &str) -> Option<ClassUnicode> {
    let is_among = |names: &str| names.split(' ').any(|known| known == name);
    match name {
        // RE2 leaves out the code points that are not assigned.
        "C" => spelt(r"[\p{Cc}\p{Cf}\p{Co}]"),
        "Cs" => Some(ClassUnicode::empty()),
        _ if is_among(CATEGORIES) => spelt(&format!(r"\p{{gc={name}}}")),
        _ if is_among(SCRIPTS) => spelt(&format!(r"\p{{sc={name}}}")),
        _ => None,
    }
}

/// The characters from `first` to `last`, if there are any but surrogates.
pub(super) fn range(first: u32, last: u32) -> Option<ClassUnicodeRange> {
    let (first, last) = (char::from_u32(first).unwrap_or('\u{E000}'), char::from_u32(last).unwrap_or('\u{D7FF}'));
    (first <= last).then(|| ClassUnicodeRange::new(first, last))
}

pub(super) fn complement(class: &ClassUnicode) -> ClassUnicode {
    let mut rest = of_ranges(&[('\0', char::MAX)]);
    rest.difference(class);
    rest
}

/// The members of `class` that may have another case. Folding visits each member, so it is given only these.
pub(super) fn cased_among(class: &ClassUnicode) -> ClassUnicode {
    static CASED: LazyLock<ClassUnicode> =
        LazyLock::new(|| spelt(r"\p{Changes_When_Casemapped}").unwrap_or_else(ClassUnicode::empty));
    ClassUnicode::new(class.iter().flat_map(|range| {
        let from_range = &CASED.ranges()[CASED.ranges().partition_point(|cased| cased.end() < range.start())..];
        let overlapping = from_range.iter().take_while(|cased| cased.start() <= range.end());
        overlapping.map(|cased| ClassUnicodeRange::new(cased.start().max(range.start()), cased.end().min(range.end())))
    }))
}

/// Whether a group's name may hold `c`.
pub(super) fn is_name_character(c: char) -> bool {
    static ALLOWED: LazyLock<ClassUnicode> =
        LazyLock::new(|| spelt(r"[\pL\p{Nl}\p{Mn}\p{Mc}\p{Nd}\p{Pc}]").unwrap_or_else(ClassUnicode::empty));
    let index = ALLOWED.ranges().partition_point(|range| range.end() < c);
    ALLOWED.ranges().get(index).is_some_and(|range| range.start() <= c)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_has_members() {
        for name in CATEGORIES.split(' ').chain(SCRIPTS.split(' ')) {
            assert!(unicode(name).is_some_and(|class| !class.ranges().is_empty()), "{name}");
        }
    }

    #[test]
    fn what_is_not_cased_has_no_other_case() {
        let uncased = complement(&cased_among(&of_ranges(&[('\0', char::MAX)])));
        let mut folded = ClassUnicode::new(uncased.iter().copied());
        folded.case_fold_simple();
        assert_eq!(folded, uncased);
    }
}
