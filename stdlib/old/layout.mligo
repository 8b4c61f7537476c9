(** A record or a variant as its `michelson_pair_right_comb` or `michelson_or_right_comb`. *)
[@comb right] let convert_to_right_comb (type row comb) (value : row) : comb = [%external ("RESHAPE", value)]

(** The reverse of `convert_to_right_comb`. The type of the result must be known. *)
[@comb right] let convert_from_right_comb (type row comb) (value : comb) : row = [%external ("RESHAPE", value)]

(** A record or a variant as its `michelson_pair_left_comb` or `michelson_or_left_comb`. *)
[@comb left] let convert_to_left_comb (type row comb) (value : row) : comb = [%external ("RESHAPE", value)]

(** The reverse of `convert_to_left_comb`. The type of the result must be known. *)
[@comb left] let convert_from_left_comb (type row comb) (value : comb) : row = [%external ("RESHAPE", value)]
