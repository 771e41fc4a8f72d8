//! The records in one document of a YAML stream.

use polyexpr::Value;

use super::{FileNode, Flaw, yaml};

/// Each part comes with its line in the text, from 0.
pub(crate) struct YamlRecords {
    pub(crate) records: Vec<(u64, Value)>,
    /// Scalars that may not mean what their author thought.
    pub(crate) doubts: Vec<(u64, String)>,
}

/// An empty document has no record. If it `unpacks`, a list has one for each element.
pub(crate) fn read(text: &str, unpacks: bool) -> Result<YamlRecords, (u64, String)> {
    let text = text.replace("\r\n", "\n");
    let line_ends: Vec<usize> = memchr::memchr_iter(b'\n', text.as_bytes()).collect();
    let line_of = |offset: usize| line_ends.partition_point(|end| *end < offset) as u64;
    let complaint = |flaw: Flaw| (line_of(flaw.span.start), flaw.error.message().to_owned());
    let stream = yaml::read(&text).map_err(complaint)?;
    if let Some(flaw) = stream.foreign_tag {
        return Err(complaint(flaw));
    }
    let nodes = stream.documents.iter().flat_map(|document| match &document.value {
        empty if empty.is_null() => &[],
        list if unpacks && list.as_list().is_some() => FileNode::items(document),
        _ => std::slice::from_ref(document),
    });
    Ok(YamlRecords {
        records: nodes.map(|node| (line_of(node.span.start), node.value.clone())).collect(),
        doubts: stream.doubts.into_iter().map(|(offset, doubt)| (line_of(offset), doubt)).collect(),
    })
}
