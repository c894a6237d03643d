#pragma once

/// The free energy of a liquid cluster of n particles according to each theory, less its offset d.
namespace spherenuc::theory {

/// P(A) = sqrt(4 pi (A - A^2 / A0)) for a cap on a sphere of area A0. An infinite A0 is the plane.
double cap_perimeter(double area, double sphere_area);

/// The geodesic radius of that cap. NaN if it does not fit on the sphere.
double cap_radius(double area, double sphere_area);

/// Classical nucleation theory, gamma P(A) + A delta_phi with A = n / n_L: Gomez's form on a
/// sphere, and the planar one for an infinite area. NaN beyond full cover.
struct Classical {
  double sphere_area, gamma, delta_phi, liquid_density;

  double free_energy(double n) const;
};

/// A van der Waals liquid cap of area A in an ideal gas of activity z:
/// -nT [1 + ln((A - nb) / (n A0))] - a n^2 / A - nT ln z_L + gamma P(A) + z T A / A0.
struct Spherical {
  /// The liquid branch ends at this packing fraction nb / A, a density of 0.6 for Lennard-Jones.
  static constexpr double thinnest_liquid = 0.45;

  double sphere_area, temperature, activity;
  double a, b, gamma, ln_z_liquid;

  double free_energy(double n, double area) const;

  /// The derivative of that with respect to the area.
  double slope(double n, double area) const;

  /// The area of least free energy on the liquid branch; NaN if n particles do not fit. The global
  /// minimum is often a thin gas over the whole sphere, which is not a nucleus.
  double best_area(double n) const;

  /// n / A(n) at half cover, where the line tension does not squeeze the liquid.
  double liquid_density() const;
};

/// A droplet among a fixed number of particles, in a gas with a second virial coefficient.
struct RaoBerne {
  double area;
  bool on_sphere;
  double temperature, particles;
  double gamma, liquid_density, b2;
  double gas_density;  ///< At coexistence.

  /// The density of the gas that a droplet of n particles leaves around it.
  double remaining_density(double n) const;

  /// The density above which that gas is unstable, -1 / (2 B2); infinite for B2 >= 0.
  double spinodal_density() const;

  double free_energy(double n) const;

  /// The curve depends on gas_density only through ln n + 2 B2 n - (n + B2 n^2) / n_L, which peaks
  /// at the spinodal. This is the density on the other side that gives the same curve, or NaN.
  double twin_gas_density() const;
};

/// r*(R) = R arctan(r*_0 / R). Below coexistence r*_0 is negative, and r* passes the equator.
double critical_radius_on_sphere(double planar_radius, double sphere_radius);

}  // namespace spherenuc::theory
