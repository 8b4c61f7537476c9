//! Values to Micheline and back, and through `PACK` and `UNPACK`.

use crate::{parse, ty};
use ligoc_vm::crypto::SecretKey;
use ligoc_vm::ops::{pack, unpack};
use micheline::identity::{Account, Address, ChainId, KeyHash, Scheme};
use michelson::{Mode, Shape, Type, Value, check_data, literal};
use num_bigint::BigInt;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use source::Name;
use std::sync::Arc;

const COMPARABLE: &[&str] = &[
    "unit",
    "bool",
    "int",
    "nat",
    "mutez",
    "timestamp",
    "string",
    "bytes",
    "address",
    "key",
    "key_hash",
    "signature",
    "chain_id",
];

const LAMBDAS: &[&str] = &[
    "{}",
    "{ PUSH @step int -300 ; ADD }",
    "{ PUSH timestamp \"2020-01-01T00:00:00Z\" ; DROP }",
    "{ PUSH (lambda int int) { PUSH (pair int int int int) (Pair 1 2 3 4) ; CAR ; ADD } ; SWAP ; EXEC }",
    "Lambda_rec { EXEC }",
];

fn comparable() -> impl Strategy<Value = Type> {
    select(COMPARABLE).prop_map(ty).prop_recursive(2, 6, 2, |inner| {
        prop_oneof![
            inner.clone().prop_map(Type::option),
            (inner.clone(), inner.clone()).prop_map(|(left, right)| Type::pair(left, right)),
            (inner.clone(), inner).prop_map(|(left, right)| Type::or(left, right)),
        ]
    })
}

fn packable() -> impl Strategy<Value = Type> {
    let leaf = prop_oneof![6 => comparable(), 1 => select(&["lambda int int", "bls12_381_fr"][..]).prop_map(ty)];
    leaf.prop_recursive(3, 12, 3, |inner| {
        prop_oneof![
            inner.clone().prop_map(Type::option),
            inner.clone().prop_map(Type::list),
            comparable().prop_map(Type::set),
            (comparable(), inner.clone()).prop_map(|(key, value)| Type::map(key, value)),
            (inner.clone(), inner.clone()).prop_map(|(left, right)| Type::or(left, right)),
            vec(inner, 2..6).prop_map(Type::comb),
        ]
    })
}

fn value(ty: &Type) -> BoxedStrategy<Value> {
    let integer = || {
        prop_oneof![
            (-70..70).prop_map(BigInt::from),
            vec(any::<u8>(), 0..40).prop_map(|bytes| BigInt::from_signed_bytes_le(&bytes))
        ]
    };
    let hash = || (select(&Scheme::ALL[..]), any::<[u8; 20]>()).prop_map(|(scheme, hash)| KeyHash { scheme, hash });
    // Few keys, since making one is slow.
    let secret =
        || (select(&Scheme::ALL[..4]), 1..4u8).prop_map(|(scheme, byte)| SecretKey::new(scheme, [byte; 32]).unwrap());
    match ty.shape() {
        Shape::Unit => Just(Value::Unit).boxed(),
        Shape::Bool => any::<bool>().prop_map(Value::Bool).boxed(),
        Shape::Int => integer().prop_map(Value::Int).boxed(),
        Shape::Nat => integer().prop_map(|number| Value::nat(number.magnitude().clone())).boxed(),
        Shape::Mutez => (0..=i64::MAX).prop_map(Value::Mutez).boxed(),
        Shape::Timestamp => prop_oneof![integer(), (-70_000_000_000..260_000_000_000i64).prop_map(BigInt::from)]
            .prop_map(Value::Timestamp)
            .boxed(),
        Shape::String => "[ -~\n]{0,12}".prop_map(|text| Value::string(&text)).boxed(),
        Shape::Bytes => vec(any::<u8>(), 0..12).prop_map(|bytes| Value::bytes(&bytes)).boxed(),
        Shape::KeyHash => hash().prop_map(Value::KeyHash).boxed(),
        Shape::Address => {
            let account =
                prop_oneof![hash().prop_map(Account::Implicit), any::<[u8; 20]>().prop_map(Account::Contract)];
            (account, select(&[None, Some("a"), Some("transfer")][..]))
                .prop_map(|(account, name)| Value::Address(Address { account, entrypoint: name.map(Name::new) }))
                .boxed()
        }
        Shape::Key => secret().prop_map(|key| Value::Key(key.public_key().clone())).boxed(),
        Shape::Signature => secret().prop_map(|key| Value::Signature(key.sign(b"").unwrap())).boxed(),
        Shape::ChainId => any::<[u8; 4]>().prop_map(|id| Value::ChainId(ChainId(id))).boxed(),
        Shape::BlsFr => integer().prop_map(|number| literal::from_int(&number, &Type::BLS_FR).unwrap()).boxed(),
        Shape::Option(inner) => proptest::option::of(value(inner)).prop_map(Value::option).boxed(),
        Shape::Pair(left, right) => {
            (value(left), value(right)).prop_map(|(left, right)| Value::pair(left, right)).boxed()
        }
        Shape::Or(left, right) => prop_oneof![
            value(left).prop_map(|inner| Value::Left(Arc::new(inner))),
            value(right).prop_map(|inner| Value::Right(Arc::new(inner))),
        ]
        .boxed(),
        Shape::List(item) => vec(value(item), 0..4).prop_map(Value::list).boxed(),
        Shape::Set(item) => {
            vec(value(item), 0..4).prop_map(|items| Value::Set(Arc::new(items.into_iter().collect()))).boxed()
        }
        Shape::Map(key, item) => vec((value(key), value(item)), 0..4)
            .prop_map(|entries| Value::Map(Arc::new(entries.into_iter().collect())))
            .boxed(),
        _ => {
            let ty = ty.clone();
            select(LAMBDAS).prop_map(move |code| check_data(&parse(code), &ty).unwrap()).boxed()
        }
    }
}

fn typed_value() -> impl Strategy<Value = (Type, Value)> {
    packable().prop_flat_map(|ty| (Just(ty.clone()), value(&ty)))
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(128))]

    #[test]
    fn values_go_to_michelson_and_back((ty, value) in typed_value()) {
        prop_assert_eq!(&Type::from_node(&parse(&ty.to_node().to_string())).unwrap(), &ty);
        for mode in [Mode::Readable, Mode::Optimised, Mode::Packed] {
            prop_assert_eq!(&check_data(&parse(&value.to_node(mode).pretty()), &ty).unwrap(), &value);
        }
    }

    #[test]
    fn unpack_undoes_pack((ty, value) in typed_value()) {
        let bytes = pack(&value).unwrap();
        let unpacked = unpack(&bytes, &ty).unwrap();
        prop_assert_eq!(&unpacked, &value);
        prop_assert_eq!(&pack(&unpacked).unwrap(), &bytes);
        prop_assert_eq!(unpack(&bytes[..bytes.len() - 1], &ty), None);
    }

    #[test]
    fn equal_values_alone_pack_alike((a, b) in comparable().prop_flat_map(|ty| (value(&ty), value(&ty)))) {
        prop_assert_eq!(a == b, pack(&a).unwrap() == pack(&b).unwrap());
        prop_assert_eq!(a.cmp(&b), b.cmp(&a).reverse());
    }
}
