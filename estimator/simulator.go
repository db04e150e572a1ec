package estimator

import (
	"fmt"
	"math"
	"time"

	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/richards"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// Simulator runs a field of known soil forward, on the model that both methods use.
// It is not safe for concurrent use.
type Simulator struct {
	cfg     Config
	column  *richards.Column
	now     time.Time
	initial float64
}

// Balance is where a simulated field's water has gone, in metres. Inflow is the sum of the rest.
type Balance struct {
	// Inflow is the rain and irrigation, and Runoff the part of them that did not enter.
	Inflow, Runoff float64
	// Evaporation and Transpiration are actual, not potential.
	Evaporation, Transpiration float64
	// Drainage is negative where more rose from a water table than left.
	Drainage float64
	// StorageChange is what the column has gained.
	StorageChange float64
}

// NewSimulator returns a field at the time start, with the given soil in each of cfg's layers and
// one head, in metres, at every depth. It does not read cfg's sensors, method or period.
func NewSimulator(cfg Config, truth []Soil, head float64, start time.Time) (*Simulator, error) {
	cfg = owned(cfg)
	if err := core.CheckColumn(&cfg); err != nil {
		return nil, err
	}
	if len(truth) != len(cfg.Layers) {
		return nil, fmt.Errorf("%d soils are given for %d layers", len(truth), len(cfg.Layers))
	}
	if math.IsNaN(head) || math.IsInf(head, 0) {
		return nil, fmt.Errorf("the initial head is %g", head)
	}
	column := richards.New(&cfg)
	for layer, p := range truth {
		if err := soil.Check(p); err != nil {
			return nil, fmt.Errorf("layer %d: %w", layer, err)
		}
		column.SetSoil(layer, p)
	}
	for i := range column.Head {
		column.Head[i] = head
	}
	column.SetHead(column.Head)
	return &Simulator{cfg: cfg, column: column, now: start, initial: column.Storage()}, nil
}

// Advance moves the field on, under the crop as it is halfway through the stretch. Unknown rain
// and irrigation count as none, and an unknown reference evapotranspiration as 3 mm a day.
// After an error the Simulator is of no further use.
func (s *Simulator) Advance(surface Surface) error {
	if err := core.CheckSurface(surface); err != nil {
		return err
	}
	inflow := core.Known(surface.Rain, 0) + core.Known(surface.Irrigation, 0)
	crop := s.cfg.CropAt(s.now.Add(surface.Duration / 2))
	forcing := richards.NewForcing(inflow, core.Known(surface.ReferenceET, core.NominalET), crop)
	if err := s.column.Advance(surface.Duration.Seconds(), forcing, nil); err != nil {
		return fmt.Errorf("after %s: %w", s.now.UTC().Format(time.RFC3339), err)
	}
	s.now = s.now.Add(surface.Duration)
	return nil
}

// Time returns the field's present time.
func (s *Simulator) Time() time.Time { return s.now }

// Profile returns a point at each compartment's centre. The moistures have no bounds.
func (s *Simulator) Profile() []Point {
	c := s.column
	profile := make([]Point, len(c.Head))
	for i := range profile {
		profile[i] = Point{Depth: c.Grid.Centre[i], Layer: c.Grid.Layer[i], Moisture: core.Unbounded(c.Moisture[i]), Head: c.Head[i]}
	}
	return profile
}

// Balance returns the totals since the start.
func (s *Simulator) Balance() Balance {
	t := s.column.Totals
	return Balance{t.Inflow, t.Runoff, t.Evaporation, t.Transpiration, t.Drainage, s.column.Storage() - s.initial}
}
