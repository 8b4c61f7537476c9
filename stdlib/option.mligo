(* Values that may be absent. *)

(** What the option holds, or else `default`. *)
let value (type a) (default : a) (option : a option) : a = match option with None -> default | Some value -> value

(** What the option holds. Fails with `error` if it is `None`. *)
let value_with_error (type err a) (error : err) (option : a option) : a =
  match option with None -> failwith error | Some value -> value

let value_exn = value_with_error

(** `value_with_error`, with the option before the error. *)
let unopt_with_error (type a) (option : a option) (error : string) : a = value_with_error error option

(** Fails with "option is None". *)
let unopt (type a) (option : a option) : a = value_with_error "option is None" option

(** The result of `f` on what the option holds. *)
let map (type a b) (f : a -> b) (option : a option) : b option = [%external ("MAP", f, option)]

(** Whether the option holds nothing. *)
let is_none (type a) (option : a option) = match option with None -> true | Some _ -> false

(** Whether the option holds something. *)
let is_some (type a) (option : a option) = match option with None -> false | Some _ -> true
