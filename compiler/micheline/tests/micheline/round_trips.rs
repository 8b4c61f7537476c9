use crate::parse;
use ligoc_micheline::identity::{Account, Address, KeyHash, Scheme};
use ligoc_micheline::{Node, Prim, decode, encode, from_json, to_json, to_json_pretty};
use num_bigint::BigInt;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use source::{FileId, Files, Name};

fn node() -> impl Strategy<Value = Node> {
    let leaf = prop_oneof![
        vec(any::<u8>(), 0..40).prop_map(|bytes| Node::int(BigInt::from_signed_bytes_le(&bytes))),
        (-9000..9000).prop_map(Node::int),
        vec(any::<char>(), 0..12).prop_map(|text| Node::string(String::from_iter(text))),
        vec(select(&["\"", "\\", "\n", "\r", "/*", "*/", "#", "}", "\\n"][..]), 0..6)
            .prop_map(|parts| Node::string(parts.concat())),
        vec(any::<u8>(), 0..50).prop_map(Node::bytes),
    ];
    leaf.prop_recursive(6, 80, 5, |inner| {
        let annotations = vec("[%@:][a-zA-Z0-9_.%@]{0,8}", 0..3);
        let primitive =
            (select(Prim::NAMES), vec(inner.clone(), 0..5), annotations).prop_map(|(name, args, annots)| {
                Node::prim(Prim::from_name(name), args).annotated(annots.iter().map(|annot| Name::new(annot)))
            });
        prop_oneof![primitive, vec(inner, 0..6).prop_map(Node::seq)]
    })
}

fn address() -> impl Strategy<Value = Address> {
    let account = prop_oneof![
        (select(&Scheme::ALL[..]), any::<[u8; 20]>())
            .prop_map(|(scheme, hash)| Account::Implicit(KeyHash { scheme, hash })),
        any::<[u8; 20]>().prop_map(Account::Contract),
        any::<[u8; 20]>().prop_map(Account::Rollup),
    ];
    (account, proptest::option::of("[a-c_0-9]{1,31}"))
        .prop_map(|(account, name)| Address { account, entrypoint: name.map(|name| Name::new(&name)) })
}

proptest! {
    #[test]
    fn text(node in node()) {
        prop_assert_eq!(&parse(&node.to_string()), &node);
        prop_assert_eq!(&parse(&node.pretty()), &node);
    }

    #[test]
    fn printed_text_is_aligned_as_octez_demands(node in node()) {
        let (text, mut files) = (node.pretty(), Files::default());
        let file = files.add("printed.tz", text.as_str());
        prop_assume!(text.is_ascii());
        prop_assert!(ligoc_micheline::check_alignment(&parse(&text), files.get(file).unwrap()).is_ok(), "{}", text);
    }

    #[test]
    fn json(node in node()) {
        prop_assert_eq!(&from_json(&to_json(&node), FileId(0)).unwrap(), &node);
        prop_assert_eq!(&from_json(&to_json_pretty(&node), FileId(0)).unwrap(), &node);
    }

    #[test]
    fn binary(node in node()) {
        let bytes = encode(&node).unwrap();
        prop_assert_eq!(bytes.len(), node.size());
        prop_assert_eq!(decode(&bytes).unwrap(), node);
    }

    #[test]
    fn truncated_or_extended_binary_is_refused(node in node(), cut: prop::sample::Index, extra: u8) {
        let bytes = encode(&node).unwrap();
        prop_assert!(decode(&bytes[..cut.index(bytes.len())]).is_err());
        prop_assert!(decode(&[&bytes[..], &[extra]].concat()).is_err());
    }

    #[test]
    fn addresses(address in address()) {
        prop_assert_eq!(address.to_string().parse(), Ok(address));
        prop_assert_eq!(Address::from_bytes(&address.to_bytes()), Ok(address));
    }
}
