package field

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/soilfield/soilfield/estimator"
)

const profileHeader = "time,depth_m,theta,theta_low,theta_high,head_m\n"

// ParseDepths reads a list of depths such as "0.05,0.1", each of which must lie
// in the field's column. An empty list gives nil.
func ParseDepths(cfg estimator.Config, list string) ([]float64, error) {
	if list == "" {
		return nil, nil
	}
	var depths []float64
	for item := range strings.SplitSeq(list, ",") {
		depth, err := strconv.ParseFloat(strings.TrimSpace(item), 64)
		if err != nil || !(depth >= 0 && depth <= cfg.Depth()) {
			return nil, fmt.Errorf("%.20q is not a depth in metres from 0 to %g, the soil's depth", item, cfg.Depth())
		}
		depths = append(depths, depth)
	}
	return depths, nil
}

// ProfileWriter writes the history of a moisture profile as CSV.
type ProfileWriter struct {
	out    *bufio.Writer
	cfg    estimator.Config
	depths []float64
}

// NewProfileWriter writes rows at the given depths or, with none, at each compartment's centre.
func NewProfileWriter(w io.Writer, cfg estimator.Config, depths []float64) *ProfileWriter {
	out := bufio.NewWriterSize(w, 32<<10)
	_, _ = out.WriteString(profileHeader) // It fits the buffer.
	return &ProfileWriter{out: out, cfg: cfg, depths: depths}
}

// Write adds the rows of one step. A step with no profile yet has none.
func (w *ProfileWriter) Write(t time.Time, profile []estimator.Point) error {
	if len(profile) == 0 {
		return nil
	}
	stamp := t.UTC().Format(time.RFC3339)
	points := profile
	if w.depths != nil {
		points = make([]estimator.Point, len(w.depths))
		for i, depth := range w.depths {
			points[i] = w.cfg.Interpolate(profile, depth)
		}
	}
	for _, p := range points {
		row := append(w.out.AvailableBuffer(), stamp...)
		for _, v := range [...]float64{p.Depth, p.Moisture.Value, p.Moisture.Low, p.Moisture.High, p.Head} {
			row = appendCell(row, v)
		}
		if _, err := w.out.Write(append(row, '\n')); err != nil {
			return err
		}
	}
	return nil
}

// Flush writes out what is buffered.
func (w *ProfileWriter) Flush() error { return w.out.Flush() }

// appendCell adds v to six decimals, or an empty cell for no value.
func appendCell(row []byte, v float64) []byte {
	row = append(row, ',')
	if !finite(v) {
		return row
	}
	return strconv.AppendFloat(row, decimals(v, 6), 'f', -1, 64)
}
