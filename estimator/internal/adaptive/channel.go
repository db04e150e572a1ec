package adaptive

import (
	"math"

	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// instruments is how many a node may have. They are indexed by core.Moisture and core.Head,
// and a channel is one instrument of one sensor.
const instruments = 2

func channel(sensor int, q core.Quantity) int { return instruments*sensor + int(q) }

func sensorOf(channel int) (int, core.Quantity) {
	return channel / instruments, core.Quantity(channel % instruments)
}

// headScale is in metres. Heads are compared as asinh(h/headScale), which is
// linear in wet soil and logarithmic in dry soil.
const headScale = 0.3

func scaled(head float64) float64 { return math.Asinh(head / headScale) }
func unscaled(u float64) float64  { return headScale * math.Sinh(u) }

// scaleSlope returns the derivative of scaled, in 1/m.
func scaleSlope(head float64) float64 { return 1 / math.Sqrt(headScale*headScale+head*head) }

// units gives the sizes of things for a kind of instrument, in moisture or in scaled head.
type units struct {
	// notable is the least change that matters.
	notable float64
	// leastNoise and usualNoise are standard deviations of one reading.
	leastNoise, usualNoise float64
	// mostFitSpread caps the discrepancy in the long fit.
	mostFitSpread float64
	// lowest and highest bound what any soil can read.
	lowest, highest float64
}

var unitsOf = [instruments]units{
	core.Moisture: {notable: 0.02, leastNoise: 3e-4, usualNoise: 0.004, mostFitSpread: 0.01, lowest: -0.02, highest: 1},
	core.Head:     {notable: 0.25, leastNoise: 1e-3, usualNoise: 0.03, mostFitSpread: 0.5, lowest: scaled(soil.Driest), highest: scaled(20)},
}
