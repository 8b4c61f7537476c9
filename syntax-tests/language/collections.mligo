// eval: Map.literal [(1, "first"); (1, "second")], Map.of_list [(1, "first"); (1, "second")]
// eval: Map.get_and_update 1 None (Map.literal [(1, "a"); (2, "b")])
// eval: Map.find 3 (Map.literal [(1, "a")])
// eval: Set.fold_desc (fun (item, items) -> item :: items) (Set.literal [3; 1; 2; 1]) []
// eval: List.fold_right (fun (item, text) -> text ^ item) ["a"; "b"] "", List.find_opt (fun n -> n > 1) [1; 2; 3]
// eval: Big_map.find_opt 1 (Big_map.add 1 "a" Big_map.empty)
// eval: String.sub 1n 2n "abcd", String.concats ["a"; "b"], Bytes.concat 0x01 0x02
// eval: Bytes.pack (1, "a"), (Bytes.unpack 0x050001 : nat option), (Bytes.unpack 0x050001 : string option)
// eval: Crypto.sha256 [%bytes "abc"]
