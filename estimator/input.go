package estimator

import "github.com/soilfield/soilfield/estimator/internal/core"

// Input is what a node learns in one step, which covers (End - Config.Period, End].
//
//	End     time.Time
//	Surface []Surface  consecutive stretches that cover the whole step
//	Samples []Sample   the step's soil readings in time order; a node reads only its own
type Input = core.Input

// Surface is a stretch of time with constant rates at the surface. A rate that
// nobody recorded is NaN.
//
//	Duration         time.Duration
//	Rain, Irrigation float64        in m/s
//	ReferenceET      float64        reference evapotranspiration, in m/s
type Surface = core.Surface

// Sample is one reading of one instrument.
//
//	Time     time.Time
//	Sensor   int        an index into Config.Sensors
//	Quantity Quantity
//	Value    float64    NaN where the instrument sent a fault code or left its range
type Sample = core.Sample

// Quantity is a uint8 that says what an instrument measures.
type Quantity = core.Quantity

// The quantities.
const (
	// Moisture is volumetric water content, in m³/m³.
	Moisture Quantity = core.Moisture
	// Head is pressure head, in metres.
	Head Quantity = core.Head
	// Temperature is the soil's, in °C. Adaptive sets the readings of frozen soil aside.
	Temperature Quantity = core.Temperature
)

// Link is the interface that carries the rounds of consensus messages. Every node
// that takes part in a step makes the same sequence of calls to its one method:
//
//	Exchange(message []float64) ([][]float64, error)
//
// It sends message to every peer and returns the round's messages by sensor index,
// the caller's own included, and nil for a node that takes no part in the step. All
// nodes that take part get the same result. Values, NaN among them, arrive bit for
// bit. It does not keep message, and its result need only last until the next call.
// An error ends the step.
type Link = core.Link
