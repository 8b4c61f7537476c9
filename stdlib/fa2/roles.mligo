(* Admins and minters. An admin is proposed and must then confirm, so that a mistyped address cannot take the role. *)

[@private] let require_pending (is_pending : bool) : unit = if not is_pending then failwith Errors.not_a_pending_admin
[@private] let require_admin (is_admin : bool) : unit = if not is_admin then failwith Errors.not_an_admin

(** One admin. *)
module Simple_admin = struct
  (** Who has the role, to keep in the storage. *)
  type t = [@layout comb] { admin : address; pending_admin : address option }

  (** The role with its first admin. *)
  let create (admin : address) : t = { admin = admin; pending_admin = None }

  (** Fails unless the caller is the admin. *)
  let require (role : t) : unit = require_admin (Tezos.get_sender () = role.admin)

  (** Nominates an admin. Fails unless the caller is one. *)
  let propose (next : address) (role : t) : t =
    let () = require role in
    { role with pending_admin = Some next }

  (** Makes the caller an admin. Fails unless it has been nominated. *)
  let confirm (role : t) : t =
    let () = require_pending (role.pending_admin = Some (Tezos.get_sender ())) in
    create (Tezos.get_sender ())
end

(** One admin, who can also pause the token. *)
module Pausable_admin = struct
  (** Who has the role, to keep in the storage. *)
  type t = [@layout comb] { admin : address; pending_admin : address option; paused : bool }

  (** The role with its first admin. *)
  let create (admin : address) : t = { admin = admin; pending_admin = None; paused = false }

  (** Fails unless the caller is the admin. *)
  let require (role : t) : unit = require_admin (Tezos.get_sender () = role.admin)

  (** Fails if the token is paused. *)
  let require_running (role : t) : unit = if role.paused then failwith Errors.paused

  (** Nominates an admin. Fails unless the caller is one. *)
  let propose (next : address) (role : t) : t =
    let () = require role in
    { role with pending_admin = Some next }

  (** Makes the caller an admin. Fails unless it has been nominated. *)
  let confirm (role : t) : t =
    let () = require_pending (role.pending_admin = Some (Tezos.get_sender ())) in
    { role with admin = Tezos.get_sender (); pending_admin = None }

  (** Pauses the token, or lets it run again. Fails unless the caller is an admin. *)
  let pause (paused : bool) (role : t) : t =
    let () = require role in
    { role with paused = paused }
end

(** Any one of the admins can act alone. *)
module Multi_admin = struct
  (** Who has the role, to keep in the storage. *)
  type t = [@layout comb] { admins : address set; pending_admins : address set; paused : bool }

  (** The role with its first admin. *)
  let create (admin : address) : t = { admins = Set.literal [admin]; pending_admins = Set.empty; paused = false }

  (** Fails unless the caller is an admin. *)
  let require (role : t) : unit = require_admin (Set.mem (Tezos.get_sender ()) role.admins)

  (** Fails if the token is paused. *)
  let require_running (role : t) : unit = if role.paused then failwith Errors.paused

  (** Nominates an admin. Fails unless the caller is one. *)
  let propose (next : address) (role : t) : t =
    let () = require role in
    { role with pending_admins = Set.add next role.pending_admins }

  (** Makes the caller an admin. Fails unless it has been nominated. *)
  let confirm (role : t) : t =
    let caller = Tezos.get_sender () in
    let () = require_pending (Set.mem caller role.pending_admins) in
    { role with admins = Set.add caller role.admins; pending_admins = Set.remove caller role.pending_admins }

  (** Removes an admin, or withdraws a proposal. The last admin stays. When an admin goes, so does every proposal,
      since any of them may be that admin's way back in. *)
  let remove (leaving : address) (role : t) : t =
    let () = require role in
    let admins = Set.remove leaving role.admins in
    let pending = if Set.mem leaving role.admins then Set.empty else Set.remove leaving role.pending_admins in
    if Set.size admins = 0n then failwith Errors.last_admin else { role with admins = admins; pending_admins = pending }

  (** Pauses the token, or lets it run again. Fails unless the caller is an admin. *)
  let pause (paused : bool) (role : t) : t =
    let () = require role in
    { role with paused = paused }
end

(** Who may mint. *)
module Minters = struct
  (** Who has the role, to keep in the storage. *)
  type t = address big_set

  (** Fails unless the caller is a minter. *)
  let require (minters : t) : unit = if not Big_set.mem (Tezos.get_sender ()) minters then failwith Errors.not_a_minter
end
