//! The second-order cone `|tail| ≤ head` of one entry, and its Nesterov-Todd scaling.

use num_complex::Complex;

use crate::relaxation::dense::normal::Mixing;
use crate::relaxation::dense::real::Real;

pub fn dot<R: Real>(a: &Complex<R>, b: &Complex<R>) -> R {
    a.re.clone() * &b.re + &(a.im.clone() * &b.im)
}

pub fn scaled<R: Real>(a: &Complex<R>, factor: &R) -> Complex<R> {
    Complex::new(a.re.clone() * factor, a.im.clone() * factor)
}

/// `a + factor · b`.
pub fn plus_multiple<R: Real>(a: &Complex<R>, factor: &R, b: &Complex<R>) -> Complex<R> {
    Complex::new(b.re.clone() * factor + &a.re, b.im.clone() * factor + &a.im)
}

pub fn modulus<R: Real>(a: &Complex<R>) -> R {
    dot(a, a).root()
}

/// The first positive root of `quadratic·t² + 2·linear·t + constant`, where a ray leaves a cone.
pub fn first_exit<R: Real>(quadratic: R, linear: R, constant: R) -> f64 {
    if quadratic >= 0.0 && linear >= 0.0 {
        return f64::INFINITY;
    }
    let discriminant = linear.clone() * &linear - &(quadratic.clone() * &constant);
    let root = if discriminant > 0.0 { discriminant.root() } else { discriminant * 0.0 };
    if linear > 0.0 { (-(root + &linear) / &quadratic).to_double() } else { (constant / &(root - &linear)).to_double() }
}

#[derive(Clone)]
pub struct Vector<R> {
    pub head: R,
    pub tail: Complex<R>,
}

impl<R: Real> Vector<R> {
    pub fn plus_multiple(&self, factor: &R, other: &Self) -> Self {
        Self { head: other.head.clone() * factor + &self.head, tail: plus_multiple(&self.tail, factor, &other.tail) }
    }

    pub fn dot(&self, other: &Self) -> R {
        dot(&self.tail, &other.tail) + &(self.head.clone() * &other.head)
    }

    /// The product of the cone's Jordan algebra.
    pub fn jordan(&self, other: &Self) -> Self {
        Self { head: self.dot(other), tail: plus_multiple(&scaled(&self.tail, &other.head), &self.head, &other.tail) }
    }

    /// `head² − |tail|²`, factored so that it does not cancel near the boundary.
    fn determinant(&self) -> R {
        let size = modulus(&self.tail);
        (self.head.clone() - &size) * &(size + &self.head)
    }

    /// How far one can go along `direction` inside the cone: the first positive root of the determinant.
    pub fn reach(&self, direction: &Self) -> f64 {
        let (quadratic, constant) = (direction.determinant(), self.determinant());
        let linear = self.head.clone() * &direction.head - &dot(&self.tail, &direction.tail);
        first_exit(quadratic, linear, constant)
    }
}

/// The hyperbolic rotation `W` with `W · dual = W⁻¹ · primal`.
pub struct Scaling<R> {
    eta: R,
    point: Vector<R>,
    /// The common image of the primal and the dual vector.
    pub lambda: Vector<R>,
    lambda_determinant: R,
    /// `MᵀM` is the inverse of the block of `W²` that acts on tails.
    pub mixing: Mixing<R>,
}

impl<R: Real> Scaling<R> {
    pub fn new(primal: &Vector<R>, dual: &Vector<R>, one: &R) -> Self {
        let (primal_size, dual_size) = (primal.determinant().root(), dual.determinant().root());
        let lambda_determinant = primal_size.clone() * &dual_size;
        let twice_gamma = ((primal.dot(dual) / &lambda_determinant + 1.0) * 2.0).root();
        let (on_primal, on_dual) = (one.clone() / &primal_size / &twice_gamma, one.clone() / &dual_size / &twice_gamma);
        let point = Vector {
            head: primal.head.clone() * &on_primal + &(dual.head.clone() * &on_dual),
            tail: plus_multiple(&scaled(&primal.tail, &on_primal), &-on_dual, &dual.tail),
        };
        let eta = (primal_size / &dual_size).root();

        let size = modulus(&point.tail);
        let axis = if size > 0.0 {
            scaled(&point.tail, &(one.clone() / &size))
        } else {
            Complex::new(one.clone(), size.clone())
        };
        let across = one.clone() / &eta;
        let along = across.clone() / &(size.clone() * &size * 2.0 + 1.0).root();
        let mixing = [[along.clone() * &axis.re, along * &axis.im], [-across.clone() * &axis.im, across * &axis.re]];
        let lambda = rotate(&point, 1.0, dual, &eta);
        Self { eta, point, lambda, lambda_determinant, mixing }
    }

    pub fn apply(&self, vector: &Vector<R>) -> Vector<R> {
        rotate(&self.point, 1.0, vector, &self.eta)
    }

    pub fn apply_inverse(&self, vector: &Vector<R>, one: &R) -> Vector<R> {
        rotate(&self.point, -1.0, vector, &(one.clone() / &self.eta))
    }

    /// The `v` with `lambda ∘ v = product`.
    pub fn divide(&self, product: &Vector<R>) -> Vector<R> {
        let Vector { head, tail } = &self.lambda;
        let first = (head.clone() * &product.head - &dot(tail, &product.tail)) / &self.lambda_determinant;
        let rest = plus_multiple(&product.tail, &-first.clone(), tail);
        Vector { head: first, tail: Complex::new(rest.re / head, rest.im / head) }
    }

    /// `MᵀM · tail`.
    pub fn curvature(&self, tail: &Complex<R>) -> Complex<R> {
        let [first, second] = self.mixing.clone().map(|[re, im]| Complex::new(re, im));
        plus_multiple(&scaled(&first, &dot(&first, tail)), &dot(&second, tail), &second)
    }

    /// The head of `W² (0, tail)`.
    pub fn coupling(&self, tail: &Complex<R>) -> R {
        dot(&self.point.tail, tail) * &self.point.head * &self.eta * &self.eta * 2.0
    }
}

fn rotate<R: Real>(point: &Vector<R>, sign: f64, vector: &Vector<R>, factor: &R) -> Vector<R> {
    let overlap = dot(&point.tail, &vector.tail) * sign;
    let lean = (overlap.clone() / &(point.head.clone() + 1.0) + &vector.head) * sign;
    Vector {
        head: (overlap + &(point.head.clone() * &vector.head)) * factor,
        tail: scaled(&plus_multiple(&vector.tail, &lean, &point.tail), factor),
    }
}
