package estimator_test

import (
	"fmt"
	"log"
	"time"

	"github.com/soilfield/soilfield/estimator"
)

// Two probes in an irrigated loam give the moisture at a depth between them. A Simulator stands in for the soil.
func Example() {
	cfg := estimator.Config{
		Layers:       []estimator.Layer{{Bottom: 0.6, Texture: "Loam"}},
		Compartments: 24,
		Sensors:      []estimator.Sensor{{Depth: 0.1, Moisture: true}, {Depth: 0.4, Moisture: true}},
		Period:       time.Hour,
	}
	field, err := estimator.NewField(cfg)
	if err != nil {
		log.Fatal(err)
	}
	truth := []estimator.Soil{{ThetaS: 0.41, ThetaR: 0.07, Alpha: 2.4, N: 1.48, KSat: 2e-6}}
	soil, err := estimator.NewSimulator(cfg, truth, -1, time.Date(2025, 6, 1, 0, 0, 0, 0, time.UTC))
	if err != nil {
		log.Fatal(err)
	}

	for hour := range 72 {
		surface := estimator.Surface{Duration: cfg.Period}
		if hour%24 < 6 {
			surface.Irrigation = 0.002 / 3600 // 2 mm an hour
		}
		if err := soil.Advance(surface); err != nil {
			log.Fatal(err)
		}
		in := estimator.Input{End: soil.Time(), Surface: []estimator.Surface{surface}}
		for i, sensor := range cfg.Sensors {
			reading := cfg.Interpolate(soil.Profile(), sensor.Depth).Moisture.Value
			in.Samples = append(in.Samples, estimator.Sample{Time: in.End, Sensor: i, Quantity: estimator.Moisture, Value: reading})
		}
		if err := field.Step(in); err != nil {
			log.Fatal(err)
		}
	}

	fmt.Printf("estimated at 25 cm: %.2f\n", cfg.Interpolate(field.Estimate().Profile, 0.25).Moisture.Value)
	fmt.Printf("true: %.2f\n", cfg.Interpolate(soil.Profile(), 0.25).Moisture.Value)
	// Output:
	// estimated at 25 cm: 0.34
	// true: 0.34
}
