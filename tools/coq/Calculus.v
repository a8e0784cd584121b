(** Facts of calculus, in the forms that the other files use. *)

From Coq Require Export Reals Lra Lia Psatz Classical_Prop.
From Coquelicot Require Export Coquelicot.
#[global] Open Scope R_scope.

(** Split on every [Rmin], [Rmax] and [Rabs], and finish by linear arithmetic. *)
Ltac by_cases :=
  unfold Rmin, Rmax, Rabs in *;
  repeat match goal with
  | |- context [Rle_dec ?a ?b] => destruct (Rle_dec a b)
  | H : context [Rle_dec ?a ?b] |- _ => destruct (Rle_dec a b)
  | |- context [Rcase_abs ?a] => destruct (Rcase_abs a)
  | H : context [Rcase_abs ?a] |- _ => destruct (Rcase_abs a)
  end; lra.

(** [ring] and [field] need to see that an equation from Coquelicot is between reals. *)
Ltac in_R := match goal with |- ?a = ?b => change (@eq R a b) end.

(** * Indicators *)

Definition indicator (A : Prop) : R := if ClassicalDedekindReals.sig_not_dec A then 1 else 0.

Lemma indicator_true (A : Prop) : A -> indicator A = 1.
Proof. unfold indicator. destruct ClassicalDedekindReals.sig_not_dec; tauto. Qed.

Lemma indicator_false (A : Prop) : ~ A -> indicator A = 0.
Proof. unfold indicator. destruct ClassicalDedekindReals.sig_not_dec; tauto. Qed.

(** * The mean value and intermediate value theorems *)

Section Slope.
Variables f df : R -> R.
Hypothesis slope : forall x, is_derive f x (df x).

Lemma mean_value a b : a < b -> exists c, f b - f a = df c * (b - a) /\ a < c < b.
Proof. intro. apply MVT_cor2; trivial. intros. apply is_derive_Reals, slope. Qed.

Lemma rises_strictly a b : a < b -> (forall x, a < x < b -> 0 < df x) -> f a < f b.
Proof.
  intros ab sign. destruct (mean_value a b ab) as (c & E & inside).
  specialize (sign c inside). nra.
Qed.

Lemma slope_at_least c a b :
  a <= b -> (forall x, a < x < b -> c <= df x) -> c * (b - a) <= f b - f a.
Proof.
  intros [ab | ->] bound; [| lra]. destruct (mean_value a b ab) as (x & E & inside).
  specialize (bound x inside). nra.
Qed.

Lemma slope_at_most c a b :
  a <= b -> (forall x, a < x < b -> df x <= c) -> f b - f a <= c * (b - a).
Proof.
  intros [ab | ->] bound; [| lra]. destruct (mean_value a b ab) as (x & E & inside).
  specialize (bound x inside). nra.
Qed.

Lemma constant a b : (forall x, df x = 0) -> f a = f b.
Proof.
  intro zero. destruct (Rtotal_order a b) as [lt | [-> | lt]]; trivial;
    destruct (mean_value _ _ lt) as (c & E & _); rewrite zero in E; lra.
Qed.

Lemma antiderivative a b : (forall x, continuous df x) -> is_RInt df a b (f b - f a).
Proof. intro. now apply (is_RInt_derive f df). Qed.

End Slope.

Lemma smooth_continuous (f : R -> R) x : ex_derive f x -> continuous f x.
Proof. apply (ex_derive_continuous f). Qed.

Lemma root (f : R -> R) a b :
  (forall x, a <= x <= b -> continuous f x) -> a <= b -> f a <= 0 <= f b ->
  exists x, a <= x <= b /\ f x = 0.
Proof.
  intros cont ab [[fa | fa] [fb | fb]];
    [| exists b; lra | exists a; lra | exists a; lra].
  destruct ab as [ab | ->]; [| lra].
  destruct (Ranalysis5.IVT_interv f a b) as (x & ? & ?); eauto.
  intros. now apply continuity_pt_filterlim, cont.
Qed.

Section Rising.
Variable f : R -> R.
Hypothesis rising : forall x y, x < y -> f x < f y.

Lemma rising_le x y : x <= y <-> f x <= f y.
Proof.
  destruct (Rtotal_order x y) as [lt | [-> | lt]]; try specialize (rising _ _ lt); lra.
Qed.

Lemma rising_injective x y : f x = f y -> x = y.
Proof. intro. apply Rle_antisym; apply rising_le; lra. Qed.

End Rising.

(** * Improper integrals *)

Lemma improper_integral (f : R -> R) (Fa Fb : (R -> Prop) -> Prop) (value : R) :
  (forall e, 0 < e -> exists A B, Fa A /\ Fb B /\
     forall a b, A a -> B b -> exists v : R, is_RInt f a b v /\ Rabs (v - value) < e) ->
  is_RInt_gen f Fa Fb value.
Proof.
  intros near Q [e inside]. destruct (near e (cond_pos e)) as (A & B & HA & HB & close).
  apply (Filter_prod _ _ _ A B HA HB). intros a b Ha Hb.
  destruct (close a b Ha Hb) as (v & ? & ?). exists v. split; trivial. now apply inside.
Qed.

Lemma integral_of_zero (f : R -> R) a b :
  a <= b -> (forall x, a < x < b -> f x = 0) -> is_RInt f a b 0.
Proof.
  intros ab zero. apply (is_RInt_ext (fun _ => 0)).
  - intros. symmetry. apply zero. by_cases.
  - rewrite <- (Rmult_0_r (b - a)) at 1. apply (is_RInt_const a b 0).
Qed.

Lemma integrals_add (f : R -> R) a b c (v w : R) :
  is_RInt f a b v -> is_RInt f b c w -> is_RInt f a c (v + w).
Proof. apply (is_RInt_Chasles f). Qed.

(** * A level set of a density on θ ≥ 0 is the shortest interval of its probability *)

Lemma level_set_shortest (Q f : R -> R) c l u L U :
  (forall t, is_derive Q t (f t)) -> 0 < c -> 0 <= l <= u ->
  (forall t, 0 <= t -> (l <= t <= u <-> c <= f t)) ->
  0 <= L <= U -> Q u - Q l <= Q U - Q L -> u - l <= U - L.
Proof.
  intros slope c_pos lu level LU mass.
  (* G rises on [l, u] and falls elsewhere, so it gains most from l to u. *)
  pose (G t := Q t - c * t).
  assert (up : forall s t, l <= s <= t -> t <= u -> G s <= G t).
  { intros. enough (c * (t - s) <= Q t - Q s) by (unfold G; lra).
    apply (slope_at_least Q f slope); [lra |]. intros. apply level; lra. }
  assert (down : forall s t, 0 <= s <= t -> t <= l \/ u <= s -> G t <= G s).
  { intros. enough (Q t - Q s <= c * (t - s)) by (unfold G; lra).
    apply (slope_at_most Q f slope); [lra |]. intros x ?. specialize (level x). lra. }
  enough (G U - G L <= G u - G l) by (unfold G in *; nra).
  generalize (up l u) (up l L) (up U u) (down L U) (down L l) (down u U). lra.
Qed.
