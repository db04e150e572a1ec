package rounds

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"sort"
	"time"

	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/reading/channel"
)

// ModelOf digests what shapes every step of the estimate. That leaves out the crop's calendar,
// which counts as part of each step's input, and the levels, which only advice reads.
func ModelOf(cfg estimator.Config, revision uint64) uint64 {
	cfg.Crop, cfg.Seasons, cfg.Irrigation = nil, nil, estimator.Levels{}
	c := chain(fmt.Appendf(nil, "%d %#v", revision, cfg))
	return c.digest()
}

// chain extends a digest by some numbers. Its buffer is reused.
type chain []byte

func (c *chain) start(previous uint64) { *c = binary.BigEndian.AppendUint64((*c)[:0], previous) }

func (c *chain) ints(values ...int64) {
	for _, v := range values {
		*c = binary.BigEndian.AppendUint64(*c, uint64(v))
	}
}

// floats makes all NaNs alike, since processors differ in the bits that they give them.
func (c *chain) floats(values ...float64) {
	for _, v := range values {
		if math.IsNaN(v) {
			v = math.NaN()
		}
		*c = binary.BigEndian.AppendUint64(*c, math.Float64bits(v))
	}
}

func (c *chain) digest() uint64 {
	sum := sha256.Sum256(*c)
	return binary.BigEndian.Uint64(sum[:])
}

func (c *chain) input(previous uint64, in estimator.Input) uint64 {
	c.start(previous)
	c.ints(in.End.UnixNano(), int64(len(in.Surface)))
	for i := range in.Surface {
		c.ints(int64(in.Surface[i].Duration))
		for _, kind := range channel.Fluxes {
			c.floats(*kind.Rate(&in.Surface[i]))
		}
	}
	for _, s := range in.Samples {
		c.ints(s.Time.UnixNano(), int64(s.Sensor), int64(s.Quantity))
		c.floats(s.Value)
	}
	return c.digest()
}

// crop extends the digest of a step's input by the part of the crop's calendar that bears on the
// step: the stages in it and on either side of it, and the start of the season in which it ends.
func (c *chain) crop(previous uint64, cfg *estimator.Config, end time.Time) uint64 {
	c.start(previous)
	first := sort.Search(len(cfg.Crop), func(i int) bool { return cfg.Crop[i].Time.After(end.Add(-cfg.Period)) })
	for _, stage := range cfg.Crop[max(first-1, 0):] {
		c.ints(stage.Time.UnixNano())
		if c.floats(stage.Coefficient, stage.Cover, stage.RootDepth); !stage.Time.Before(end) {
			break
		}
	}
	if next := sort.Search(len(cfg.Seasons), func(i int) bool { return !cfg.Seasons[i].Before(end) }); next > 0 {
		c.ints(cfg.Seasons[next-1].UnixNano())
	}
	return c.digest()
}

func (c *chain) round(previous uint64, messages ...[]float64) uint64 {
	c.start(previous)
	for _, m := range messages {
		c.ints(int64(len(m)))
		c.floats(m...)
	}
	return c.digest()
}
