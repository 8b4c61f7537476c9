// An FA2 token (TZIP-12). To compile its first storage:
#if CONTRACT_HOOK
// ligoc compile-storage src/token.mligo 'initial ("tz1..." : address) ("KT1..." : address)'
#else
// ligoc compile-storage src/token.mligo 'initial ("tz1..." : address)'
#endif

module Assets = Fa2.$KIND
#if ADMIN
module Admin = Fa2.$ADMIN
#endif

type storage = {
  assets : Assets.t;
#if ADMIN
  admin : Admin.t;
#endif
#if MINTERS
  minters : Fa2.Minters.t;
#endif
#if FREEZE
  frozen : bool;
#endif
#if CONTRACT_HOOK
  transfer_hook : address;
#endif
  metadata : Fa2.Metadata.t
}

type result = operation list * storage

#if POLICY
(* The document in `initial` tells wallets of this policy: change the two together. *)
let policy : Fa2.policy = { operator = $OPERATOR; receiver = $RECEIVER; sender = $SENDER }
#else
let policy : Fa2.policy = Fa2.default_policy
#endif

let token_info : (string, bytes) map = Fa2.Metadata.token_info [%bytes "$NAME"] [%bytes "TOKEN"] [%bytes "0"]

#if CONTRACT_HOOK
let initial ($OWNER : address) (transfer_hook : address) : storage =
#else
let initial ($OWNER : address) : storage =
#endif
#if SINGLE
  let assets = Assets.create token_info in
#elif MULTI
  let assets = Assets.create_token { token_id = 0n; token_info } Assets.empty in
#else
  let assets = Assets.empty in
#endif
#if !MINT && NFT
  let assets = Assets.mint [{ owner; token_id = 0n; token_info }] assets in
#elif !MINT
  let assets = Assets.mint [{ owner; token_id = 0n; amount = 1000000n }] assets in
#endif
  {
    assets;
#if ADMIN
    admin = Admin.create owner;
#endif
#if MINTERS
    minters = Big_set.literal [owner];
#endif
#if FREEZE
    frozen = false;
#endif
#if CONTRACT_HOOK
    transfer_hook;
#endif
    metadata = Fa2.Metadata.of_json [%bytes {|$METADATA|}]
  }

[@entry]
let transfer (batch : Fa2.transfer list) (store : storage) : result =
  let () = Fa2.refuse_tez () in
#if PAUSE
  let () = Admin.require_running store.admin in
#endif
  let assets = Assets.transfer policy batch store.assets in
#if OWNER_HOOKS
  Fa2.Hooks.call_owners policy (Fa2.Hooks.of_transfers batch), { store with assets }
#elif CONTRACT_HOOK
  Fa2.Hooks.call_contract store.transfer_hook (Fa2.Hooks.of_transfers batch), { store with assets }
#else
  [], { store with assets }
#endif

[@entry]
let balance_of (query : Fa2.balance_of) (store : storage) : result =
  let () = Fa2.refuse_tez () in
  [Assets.balance_of query store.assets], store

[@entry]
let update_operators (updates : Fa2.operator_update list) (store : storage) : result =
  let () = Fa2.refuse_tez () in
  [], { store with assets = Assets.update_operators policy updates store.assets }
#if MINT || BURN

let require_minter (store : storage) : unit =
  let () = Fa2.refuse_tez () in
#if PAUSE
  let () = Admin.require_running store.admin in
#endif
#if FREEZE
  let () = Assert.Error.assert (not store.frozen) Fa2.Errors.frozen in
#endif
#if MINTERS
  Fa2.Minters.require store.minters
#elif ANYONE
  (* Nobody is turned away. *)
  ignore store
#else
  Admin.require store.admin
#endif
#endif
#if MINT && MULTI

[@entry]
let create_token (token : Fa2.token_metadata) (store : storage) : result =
  let () = require_minter store in
  [], { store with assets = Assets.create_token token store.assets }
#endif
#if MINT

[@entry]
#if NFT
let mint (tokens : Assets.minted list) (store : storage) : result =
#else
let mint (tokens : Fa2.holding list) (store : storage) : result =
#endif
  let () = require_minter store in
  let assets = Assets.mint tokens store.assets in
#if NFT && (OWNER_HOOKS || CONTRACT_HOOK)
  let tokens = Assets.holdings tokens in
#endif
#if OWNER_HOOKS
  Fa2.Hooks.call_owners policy (Fa2.Hooks.of_mint tokens), { store with assets }
#elif CONTRACT_HOOK
  Fa2.Hooks.call_contract store.transfer_hook (Fa2.Hooks.of_mint tokens), { store with assets }
#else
  [], { store with assets }
#endif
#endif
#if BURN

[@entry]
let burn (tokens : Fa2.holding list) (store : storage) : result =
  let () = require_minter store in
#if ANYONE
  let () = Fa2.Operators.authorise_all tokens store.assets.operators in
#endif
  let assets = Assets.burn tokens store.assets in
#if OWNER_HOOKS
  Fa2.Hooks.call_owners policy (Fa2.Hooks.of_burn tokens), { store with assets }
#elif CONTRACT_HOOK
  Fa2.Hooks.call_contract store.transfer_hook (Fa2.Hooks.of_burn tokens), { store with assets }
#else
  [], { store with assets }
#endif
#endif
#if FREEZE

(** Fixes the supply for ever. *)
[@entry]
let freeze () (store : storage) : result =
  let () = require_minter store in
  [], { store with frozen = true }
#endif
#if ADMIN

(** Proposes an admin, who must then call `confirm_admin`. *)
[@entry]
let set_admin (next : address) (store : storage) : result =
  let () = Fa2.refuse_tez () in
  [], { store with admin = Admin.propose next store.admin }

[@entry]
let confirm_admin () (store : storage) : result =
  let () = Fa2.refuse_tez () in
  [], { store with admin = Admin.confirm store.admin }
#endif
#if MANY_ADMINS

[@entry]
let remove_admin (leaving : address) (store : storage) : result =
  let () = Fa2.refuse_tez () in
  [], { store with admin = Admin.remove leaving store.admin }
#endif
#if PAUSE

(** While the token is paused, no balance changes. *)
[@entry]
let pause (paused : bool) (store : storage) : result =
  let () = Fa2.refuse_tez () in
  [], { store with admin = Admin.pause paused store.admin }
#endif
#if ADMIN && MINTERS

[@entry]
let add_minter (minter : address) (store : storage) : result =
  let () = Fa2.refuse_tez () in
  let () = Admin.require store.admin in
  [], { store with minters = Big_set.add minter store.minters }

[@entry]
let remove_minter (minter : address) (store : storage) : result =
  let () = Fa2.refuse_tez () in
  let () = Admin.require store.admin in
  [], { store with minters = Big_set.remove minter store.minters }
#endif
#if ADMIN && CONTRACT_HOOK

[@entry]
let set_transfer_hook (hook : address) (store : storage) : result =
  let () = Fa2.refuse_tez () in
  let () = Admin.require store.admin in
  let _hook = Fa2.Hooks.find_contract hook in
  [], { store with transfer_hook = hook }
#endif

[@view]
let get_balance (request : Fa2.balance_request) (store : storage) : nat = Assets.balance request store.assets

[@view]
let total_supply (token_id : nat) (store : storage) : nat = Assets.total_supply token_id store.assets

[@view]
let is_operator (entry : Fa2.operator) (store : storage) : bool = Fa2.Operators.mem entry store.assets.operators
