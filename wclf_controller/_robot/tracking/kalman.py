"""A Kalman filter for a point in the plane that keeps its velocity, but for white noise."""

from dataclasses import dataclass


@dataclass
class ConstantVelocity:
    """The noise is the same in all directions, so both axes share one covariance."""

    time: float
    position: complex
    position_variance: float
    velocity_variance: float
    velocity: complex = 0j
    covariance: float = 0.0

    def at(self, time: float) -> complex:
        """Return the position that is expected at another time."""
        return self.position + self.velocity * (time - self.time)

    def predict(self, time: float, noise: float) -> None:
        """Go on to a later time. `noise` is the density of the acceleration, in m²/s³."""
        dt = max(time - self.time, 0.0)
        self.position += self.velocity * dt
        self.position_variance += dt * (2.0 * self.covariance + dt * self.velocity_variance)
        self.position_variance += noise * dt**3 / 3.0
        self.covariance += dt * self.velocity_variance + 0.5 * noise * dt**2
        self.velocity_variance += noise * dt
        self.time += dt

    def correct(self, measured: complex, variance: float) -> None:
        """Take in a measurement of the position."""
        total = self.position_variance + variance
        innovation = measured - self.position
        self.position += self.position_variance / total * innovation
        self.velocity += self.covariance / total * innovation
        self.velocity_variance -= self.covariance**2 / total
        self.covariance *= variance / total
        self.position_variance *= variance / total
