// PascaLIGO as it was written in 2020.
// interface:
// call: 'Deposit(5n)' 'record owner = ("tz1KqTpEZ7Yob7QbPE4Hy4Wo8fHG8LhKxZSx" : address); ledger = (map end : ledger); seen = (set end : set(nat)) end'
// call: 'Forget(1n)' 'record [owner = ("tz1KqTpEZ7Yob7QbPE4Hy4Wo8fHG8LhKxZSx" : address); ledger = map [1n -> 2n]; seen = set [1n; 2n]]'
// eval: free_names(unit)
// eval: (sum(list 1; 2; 3 end), count(4, 0), keys(map 1n -> 2n; 3n -> 4n end))
// eval: get_force(2n, map [1n -> 2n])
type ledger is map (nat, nat)
type storage is record
  owner : address;
  ledger : ledger;
  seen : set (nat);
end

type action is
| Deposit of nat
| Forget of nat

function double (const n : nat) : nat is begin skip end with n * 2n; attributes ["inline"];

function main (const action : action; const s : storage) : list (operation) * storage is
  begin
    if amount > 0tz then failwith ("NO_TEZ"); else skip;
    case action of
    | Deposit (n) -> block {
        s.ledger[n] := double (n);
        patch s.seen with set n; 7n end;
        patch s with record owner = sender end
      }
    | Forget (n) -> if s.seen contains n then { remove n from set s.seen; remove n from map s.ledger } else skip
    end
  end with ((nil : list (operation)), s)

function sum (const items : list (int)) : int is
  block {
    var total : int := 0;
    for item : int in list items begin total := total + item end
  } with total

recursive function count (const n : int; const total : int) : int is if n = 0 then total else count (n - 1, total + n)

function keys (const m : ledger) : list (nat) is
  block {
    var found : list (nat) := nil;
    for key -> _value in map m block { found := key # found }
  } with found

function free_names (const _u : unit) is
  block {
    const step = 2n;
    function add (const total : nat; const item : nat) : nat is total + item
  } with (size ("abc"), size (list [1]), string_slice (1n, step, "abcd"), set_fold (add, set [1n; 2n], 0n))
