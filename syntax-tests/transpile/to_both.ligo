// run: transpile $file --to cameligo
// run: transpile contract $file jsligo

type account is record [
  balance : tez; (* What may be withdrawn. *)
  friends : set (address);
]

type hook is nat * string * bool -> nat

type storage is [@layout:comb] record [
  accounts : big_map (address, account);
  history : map (nat, bytes);
  hook : option (hook);
]

type action is Withdraw of tez | Note of nat * string * bool | Count

(* Fails unless the caller has an account. *)
function account_of (const owner : address; const s : storage) : account is
  case s.accounts[owner] of [ Some (found) -> found | None -> (failwith ("UNKNOWN") : account) ]

// A build script packs this one, so its type stays.
function doubling (const n : nat; const _text : string; const _flag : bool) : nat is n * 2n

function main (const action : action; var s : storage) : list (operation) * storage is block {
  case action of [
  | Withdraw (wanted) -> {
      var account := account_of (sender, s);
      if account.balance >= wanted then skip else failwith ("TOO_MUCH");

      // The old subtraction gave no option.
      account.balance := account.balance - wanted;
      s.accounts[sender] := account
    }
  | Note (n, text, flag) -> s.history[doubling (n, text, flag)] := Bytes.pack ((n, text, flag))
  | Count -> {
      var total := size (s.history);
      function plus (const n : nat) is n + total;
      for i := 1 to 2 { total := total + plus (abs (i)) };
      const total = total + 1000000n;
      remove total from map s.history
    }
  ]
} with ((nil : list (operation)), s)

[@view] function sizes (const _ : unit; const s : storage) is record [ notes = size (s.history); at = now ]
