set_option autoImplicit false
set_option maxRecDepth 100000
set_option linter.unusedSectionVars false

open Lean.Grind (Field Ring Semiring IsCharP)

/-! # Part 1. The setting -/

/-- The ring `𝔸` is an algebra over the field `𝕜`: think of square matrices over the complex numbers. -/
class Algebra (𝕜 𝔸 : Type) [Field 𝕜] [Ring 𝔸] extends SMul 𝕜 𝔸 where
  one_smul (X : 𝔸) : (1 : 𝕜) • X = X
  smul_smul (a b : 𝕜) (X : 𝔸) : a • b • X = (a * b) • X
  add_smul (a b : 𝕜) (X : 𝔸) : (a + b) • X = a • X + b • X
  smul_add (a : 𝕜) (X Y : 𝔸) : a • (X + Y) = a • X + a • Y
  smul_mul (a : 𝕜) (X Y : 𝔸) : (a • X) * Y = a • (X * Y)
  mul_smul (a : 𝕜) (X Y : 𝔸) : X * (a • Y) = a • (X * Y)

/-- These laws can be met: a field is an algebra over itself. -/
example (𝕜 : Type) [Field 𝕜] : Algebra 𝕜 𝕜 := by
  refine { smul := (· * ·), one_smul := ?_, smul_smul := ?_, add_smul := ?_, smul_add := ?_, smul_mul := ?_,
           mul_smul := ?_ } <;> intros <;> simp only [HSMul.hSMul] <;> grind

variable {𝕜 𝔸 : Type} [Field 𝕜] [IsCharP 𝕜 0] [Ring 𝔸] [Algebra 𝕜 𝔸]

/-- `Y` is the inverse of `X`. -/
def Inverse (Y X : 𝔸) : Prop := X * Y = 1 ∧ Y * X = 1

/-! # Part 2. A checker of certificates, with the proof that it is sound -/

namespace Checker
open Algebra

inductive Scalar
  | number (n : Nat) | scalar (k : Nat) | neg (a : Scalar) | pow (a : Scalar) (n : Nat)
  | add (a b : Scalar) | sub (a b : Scalar) | mul (a b : Scalar)
  deriving DecidableEq

inductive Formula
  | zero | one | letter (k : Nat) | neg (X : Formula)
  | add (X Y : Formula) | sub (X Y : Formula) | mul (X Y : Formula)
  | scale (a : Scalar) (X : Formula) | over (a b : Scalar) (X : Formula)

inductive Premise | equal (X Y : Formula) | inverse (Y X : Formula)

/-- A sum of terms: a whole number, times scalars, times a word. -/
abbrev Poly := List (Int × List Nat × List Nat)

/-- The term `n · scalars · u · r · v`, where `r` is the relation in place `k`. -/
structure Cofactor where (n : Int) (scalars u : List Nat) (k : Nat) (v : List Nat)

def merge (s t : List Nat) : List Nat := s.foldr (fun k t => t.takeWhile (Nat.blt · k) ++ k :: t.dropWhile (Nat.blt · k)) t
def Poly.mul (p q : Poly) : Poly := p.flatMap fun (m, s, u) => q.map fun (n, t, v) => (m * n, merge s t, u ++ v)
def Poly.neg (p : Poly) : Poly := p.map fun (n, s, u) => (-n, s, u)
def Poly.put (n : Int) (s u : List Nat) : Poly → Poly
  | [] => [(n, s, u)]
  | (m, t, v) :: p => bif u == v && s == t then (bif n + m == 0 then p else (n + m, t, v) :: p) else (m, t, v) :: put n s u p
def Poly.collect (p : Poly) : Poly := p.foldr (fun (n, s, u) q => bif n == 0 then q else q.put n s u) []

def Scalar.poly : Scalar → Poly
  | number n => [(n, [], [])] | scalar k => [(1, [k], [])] | neg a => a.poly.neg
  | pow a n => n.repeat (·.mul a.poly) [(1, [], [])]
  | add a b => a.poly ++ b.poly | sub a b => a.poly ++ b.poly.neg | mul a b => a.poly.mul b.poly

/-- It is a product of numbers other than 0, and of scalars that are known not to vanish. -/
def Scalar.safe (known : List Scalar) : Scalar → Bool
  | number n => n != 0 | neg a => known.contains (neg a) || a.safe known | pow a _ => a.safe known
  | mul a b => a.safe known && b.safe known | a => known.contains a

def Formula.denominator : Formula → Scalar
  | zero | one | letter _ => .number 1 | neg X | scale _ X => X.denominator | over _ b X => b.mul X.denominator
  | add X Y | sub X Y | mul X Y => X.denominator.mul Y.denominator

def Formula.numerator : Formula → Poly
  | zero => [] | one => [(1, [], [])] | letter k => [(1, [], [k])] | neg X => X.numerator.neg
  | add X Y => Y.denominator.poly.mul X.numerator ++ X.denominator.poly.mul Y.numerator
  | sub X Y => Y.denominator.poly.mul X.numerator ++ (X.denominator.poly.mul Y.numerator).neg
  | mul X Y => X.numerator.mul Y.numerator | scale a X | over a _ X => a.poly.mul X.numerator

def Premise.relations : Premise → List Formula
  | equal X Y => [X.sub Y] | inverse Y X => [(X.mul Y).sub .one, (Y.mul X).sub .one]

def spelled (known : List Poly) (cofactors : List Cofactor) : Poly :=
  cofactors.flatMap fun c => (Poly.mul [(c.n, c.scalars, c.u)] (known.getD c.k [])).mul [(1, [], c.v)]

/-- Each step is the sum that its cofactors spell, from the relations and the steps before it. The last is
checked first, so that a wrong statement fails quickly. -/
def follow (known : List Poly) : List (Poly × List Cofactor) → Bool
  | [] => true
  | (p, cofactors) :: rest => follow (known ++ [p]) rest && (p.neg ++ spelled known cofactors).collect.isEmpty

structure Certificate where
  (nonzero : List Scalar) (premises : List Premise) (left right : Formula)
  (steps : List (Poly × List Cofactor)) (factor : Scalar) (cofactors : List Cofactor)

def Certificate.valid (c : Certificate) : Bool :=
  let relations := c.premises.flatMap Premise.relations
  let goal := Formula.scale c.factor (c.left.sub c.right)
  c.factor.safe c.nonzero && (goal :: relations).all (·.denominator.safe c.nonzero)
    && follow (relations.map (·.numerator)) (c.steps ++ [(goal.numerator, c.cofactors)])

variable (ks : List 𝕜) (xs : List 𝔸)
attribute [local instance] Ring.intCast

def Scalar.value : Scalar → 𝕜
  | number n => OfNat.ofNat n | scalar k => ks.getD k 0 | neg a => -a.value | pow a n => a.value ^ n
  | add a b => a.value + b.value | sub a b => a.value - b.value | mul a b => a.value * b.value

def Formula.value : Formula → 𝔸
  | zero => 0 | one => 1 | letter k => xs.getD k 0 | neg X => -X.value
  | add X Y => X.value + Y.value | sub X Y => X.value - Y.value | mul X Y => X.value * Y.value
  | scale a X => a.value ks • X.value | over a b X => (a.value ks / b.value ks) • X.value

def Premise.holds : Premise → Prop
  | equal X Y => X.value ks xs = Y.value ks xs | inverse Y X => Inverse (Y.value ks xs) (X.value ks xs)

def All {α : Type} (P : α → Prop) : List α → Prop | [] => True | a :: rest => P a ∧ All P rest
def word {R : Type} [Ring R] (xs : List R) : List Nat → R | [] => 1 | k :: u => xs.getD k 0 * word xs u
def Poly.value : Poly → 𝔸 | [] => 0 | (n, s, u) :: p => ((n : 𝕜) * word ks s) • word xs u + value p

theorem All.mem {α : Type} {P : α → Prop} {l : List α} (h : All P l) : ∀ a ∈ l, P a := by
  induction l <;> simp_all [All]
theorem zero_smul (X : 𝔸) : (0 : 𝕜) • X = 0 := by
  have h := add_smul (0 : 𝕜) 0 X; rw [Semiring.add_zero] at h; grind
theorem smul_zero (a : 𝕜) : a • (0 : 𝔸) = 0 := by
  have h := smul_add a (0 : 𝔸) 0; rw [Semiring.add_zero] at h; grind
theorem neg_smul (a : 𝕜) (X : 𝔸) : (-a) • X = -(a • X) := by
  have h := add_smul (-a) a X; rw [Ring.neg_add_cancel, zero_smul] at h; grind
theorem smul_neg (a : 𝕜) (X : 𝔸) : a • -X = -(a • X) := by
  have h := smul_add a (-X) X; rw [Ring.neg_add_cancel, smul_zero] at h; grind
theorem cancel {a : 𝕜} {X : 𝔸} (ha : a ≠ 0) (h : a • X = 0) : X = 0 := by
  rw [← one_smul (𝕜 := 𝕜) X, ← Field.inv_mul_cancel ha, ← smul_smul, h, smul_zero]

theorem word_append {R : Type} [Ring R] (xs : List R) (u v : List Nat) : word xs (u ++ v) = word xs u * word xs v := by
  induction u <;> simp [word, Semiring.one_mul, Semiring.mul_assoc, *]
theorem word_merge (s t : List Nat) : word ks (merge s t) = word ks s * word ks t := by
  induction s with
  | nil => simp [merge, word, Semiring.one_mul]
  | cons k s ih =>
    have h := word_append ks ((merge s t).takeWhile (Nat.blt · k)) ((merge s t).dropWhile (Nat.blt · k))
    rw [List.takeWhile_append_dropWhile, ih] at h
    simp only [merge, List.foldr, word_append, word] at h ⊢; grind

theorem value_append (p q : Poly) : Poly.value ks xs (p ++ q) = p.value ks xs + q.value ks xs := by
  induction p <;> simp only [List.nil_append, List.cons_append, Poly.value, *] <;> grind
theorem value_neg (p : Poly) : p.neg.value ks xs = -p.value ks xs := by
  induction p with
  | nil => simp only [Poly.neg, List.map, Poly.value]; grind
  | cons t p ih => simp only [Poly.neg, List.map, Poly.value, Ring.intCast_neg, Ring.neg_mul, neg_smul] at ih ⊢; grind
theorem value_mul (p q : Poly) : (p.mul q).value ks xs = p.value ks xs * q.value ks xs := by
  induction p with
  | nil => simp [Poly.mul, Poly.value, Semiring.zero_mul]
  | cons t p ih =>
    simp only [Poly.mul, List.flatMap_cons, value_append, Poly.value, Semiring.right_distrib] at ih ⊢
    rw [ih]; congr 1; clear ih
    induction q with
    | nil => simp [Poly.value, Semiring.mul_zero]
    | cons r q ih =>
      simp only [List.map, Poly.value, ih, Semiring.left_distrib, word_merge, word_append, Ring.intCast_mul]
      congr 1; rw [smul_mul, mul_smul, smul_smul]; congr 1; grind
theorem value_put (n : Int) (s u : List Nat) (p : Poly) : (p.put n s u).value ks xs = Poly.value ks xs ((n, s, u) :: p) := by
  induction p with
  | nil => rfl
  | cons t p ih =>
    obtain ⟨m, t, v⟩ := t
    simp only [Poly.put, Bool.cond_eq_ite, Bool.and_eq_true, beq_iff_eq]
    split
    next h =>
      simp only [h.1, h.2, Poly.value, ← Semiring.add_assoc, ← add_smul, ← Semiring.right_distrib, ← Ring.intCast_add]
      split
      next h => rw [h, Ring.intCast_zero, Semiring.zero_mul, zero_smul]; grind
      next => rfl
    next => simp only [Poly.value, ih]; grind
theorem value_collect (p : Poly) : p.collect.value ks xs = p.value ks xs := by
  induction p with
  | nil => rfl
  | cons t p ih =>
    simp only [Poly.collect, List.foldr, Bool.cond_eq_ite, beq_iff_eq] at ih ⊢
    split
    next h => simp only [Poly.value, ih, h, Ring.intCast_zero, Semiring.zero_mul, zero_smul]; grind
    next => simp only [value_put, Poly.value, ih]

theorem value_poly (a : Scalar) : a.poly.value ks xs = a.value ks • (1 : 𝔸) := by
  have unit (a b : 𝕜) : a • (1 : 𝔸) * b • (1 : 𝔸) = (a * b) • (1 : 𝔸) := by rw [smul_mul, Semiring.one_mul, smul_smul]
  induction a with
  | pow a n ih =>
    induction n <;> simp_all [Scalar.poly, Scalar.value, Nat.repeat, Poly.value, word, value_mul, Semiring.pow_zero,
      Semiring.pow_succ, Ring.intCast_one, Semiring.mul_one, Semiring.add_zero]
  | _ =>
    simp [Scalar.poly, Scalar.value, Poly.value, word, value_append, value_neg, value_mul, neg_smul, add_smul,
      Ring.sub_eq_add_neg, Ring.intCast_one, Ring.intCast_ofNat, Semiring.natCast_eq_ofNat, Semiring.one_mul,
      Semiring.mul_one, Semiring.add_zero, *]
theorem safe_ne_zero {known : List Scalar} (h : ∀ a ∈ known, a.value ks ≠ 0) (a : Scalar) :
    a.safe known → a.value ks ≠ 0 := by
  induction a with
  | number n => simp [Scalar.safe, Scalar.value, IsCharP.ofNat_eq_zero_iff 0]
  | neg a ih => have := h a.neg; simp only [Scalar.safe, Scalar.value] at this ⊢; grind
  | pow a n ih =>
    intro safe; have := ih safe; clear safe; simp only [Scalar.value]
    induction n with
    | zero => rw [Semiring.pow_zero]; grind
    | succ n ih => rw [Semiring.pow_succ]; exact fun h => (Field.of_mul_eq_zero h).elim ih this
  | mul a b => simp only [Scalar.safe, Scalar.value]; grind
  | _ => exact fun safe => h _ (by simpa [Scalar.safe] using safe)
theorem value_numerator (X : Formula) :
    X.denominator.value ks ≠ 0 → X.numerator.value ks xs = X.denominator.value ks • X.value ks xs := by
  induction X with
  | zero | one | letter =>
    simp [Formula.numerator, Formula.denominator, Formula.value, Scalar.value, Poly.value, word, Ring.intCast_one,
      Semiring.mul_one, Semiring.add_zero, one_smul]
  | neg X ih => intro h; simp only [Formula.numerator, Formula.denominator, Formula.value, value_neg, ih h, smul_neg]
  | scale a X ih | over a b X ih =>
    simp only [Formula.numerator, Formula.denominator, Formula.value, Scalar.value]; intro h
    rw [value_mul, value_poly, ih (by grind), smul_mul, Semiring.one_mul, smul_smul, smul_smul]; congr 1; grind
  | add X Y ihX ihY | sub X Y ihX ihY | mul X Y ihX ihY =>
    simp only [Formula.numerator, Formula.denominator, Formula.value, Scalar.value]; intro h
    simp only [value_append, value_neg, value_mul, value_poly, ihX (by grind), ihY (by grind), smul_mul, mul_smul,
      Semiring.one_mul, smul_smul, smul_add, smul_neg, Ring.sub_eq_add_neg, Lean.Grind.CommSemiring.mul_comm]

theorem value_spelled {known : List Poly} (h : ∀ p ∈ known, p.value ks xs = 0) (cofactors : List Cofactor) :
    (spelled known cofactors).value ks xs = 0 := by
  induction cofactors with
  | nil => rfl
  | cons c rest ih =>
    have : (known.getD c.k []).value ks xs = 0 := by
      rw [List.getD_eq_getElem?_getD]
      cases found : known[c.k]? with
      | none => rfl
      | some p => exact h p (List.mem_of_getElem? found)
    simp only [spelled, List.flatMap_cons, value_append, value_mul, this] at ih ⊢; rw [ih]; grind
theorem value_follow (steps : List (Poly × List Cofactor)) : ∀ known : List Poly,
    (∀ p ∈ known, p.value ks xs = 0) → follow known steps → ∀ step ∈ steps, step.1.value ks xs = 0 := by
  induction steps with
  | nil => simp
  | cons step rest ih =>
    intro known h valid
    simp only [follow, Bool.and_eq_true, List.isEmpty_iff] at valid
    have sum := congrArg (Poly.value ks xs) valid.2
    rw [value_collect, value_append, value_neg, value_spelled ks xs h, Poly.value] at sum
    have zero : step.1.value ks xs = 0 := by grind
    exact List.forall_mem_cons.2 ⟨zero, ih _ (List.forall_mem_append.2 ⟨h, by simpa using zero⟩) valid.1⟩

/-- A valid certificate proves its identity, whatever scalars `ks` and matrices `xs` its letters stand for. -/
theorem Certificate.proves (c : Certificate) (ks : List 𝕜) (xs : List 𝔸) (nonzero : All (·.value ks ≠ 0) c.nonzero)
    (premises : All (·.holds ks xs) c.premises) (valid : c.valid := by decide +kernel) :
    c.left.value ks xs = c.right.value ks xs := by
  simp only [Certificate.valid, Bool.and_eq_true, List.all_eq_true, List.forall_mem_cons] at valid
  obtain ⟨⟨factor, goal, relations⟩, steps⟩ := valid
  have safe := safe_ne_zero ks nonzero.mem
  have known : ∀ p ∈ (c.premises.flatMap Premise.relations).map (·.numerator), p.value ks xs = 0 := by
    refine List.forall_mem_map.2 fun X hX => ?_
    obtain ⟨premise, listed, its⟩ := List.mem_flatMap.1 hX
    have holds := premises.mem premise listed
    have : X.value ks xs = 0 := by
      cases premise <;> simp only [Premise.relations, Premise.holds, Inverse, List.mem_cons, List.not_mem_nil, or_false] at its holds
      · simp only [its, Formula.value, holds]; grind
      · rcases its with its | its <;> simp only [its, Formula.value, holds] <;> grind
    rw [value_numerator ks xs X (safe _ (relations X hX)), this, smul_zero]
  have last := value_follow ks xs _ _ known steps _ (List.mem_append_right _ (List.mem_singleton_self _))
  rw [value_numerator ks xs _ (safe _ goal)] at last
  have := cancel (safe _ factor) (cancel (safe _ goal) last)
  simp only [Formula.value] at this; grind

end Checker
