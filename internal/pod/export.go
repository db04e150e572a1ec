package pod

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/field"
	"github.com/soilfield/soilfield/internal/pod/store"
	"github.com/soilfield/soilfield/internal/podapi"
	"github.com/soilfield/soilfield/internal/reading"
)

// selection is what an export's query asks for. Both times are included.
type selection struct {
	from, to time.Time
	depths   []float64
}

// parseSelection refuses what it would otherwise ignore, since the export would then be of something else.
func parseSelection(r *http.Request, cfg estimator.Config) (s selection, err error) {
	query, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return s, fmt.Errorf("the query cannot be read: %w", err)
	}
	s.from, s.to = time.Unix(0, 0), time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC)
	for _, key := range slices.Sorted(maps.Keys(query)) {
		switch value := query.Get(key); {
		case len(query[key]) > 1:
			err = errors.New("it is given twice")
		case key == "from":
			s.from, err = parseTime(value)
		case key == "to":
			s.to, err = parseTime(value)
		case key == "depths" && r.URL.Path == podapi.EstimatesPath:
			s.depths, err = field.ParseDepths(cfg, value)
		default:
			err = errors.New("no such parameter; there are from and to, and depths for " + podapi.EstimatesPath)
		}
		if err != nil {
			return s, fmt.Errorf("%.40s: %w", key, err)
		}
	}
	if s.from.After(s.to) {
		return s, errors.New("from is later than to")
	}
	return s, nil
}

func parseTime(value string) (time.Time, error) {
	t, err := time.Parse(time.RFC3339, value)
	if err != nil {
		return t, fmt.Errorf("%.40q is not a time such as 2025-06-01T00:00:00Z (write + as %%2B)", value)
	}
	return t, nil
}

// exporting streams a CSV file. If that fails it breaks the connection, so that
// the client cannot take a part for the whole.
func exporting(export func(io.Writer, *engine, selection) error) engineHandler {
	return func(w http.ResponseWriter, r *http.Request, e *engine) {
		s, err := parseSelection(r, e.config)
		if err != nil {
			writeError(w, http.StatusBadRequest, err.Error())
			return
		}
		if err := e.lacksHistory(s); err != nil && r.URL.Path != podapi.ReadingsPath {
			writeError(w, http.StatusInsufficientStorage, err.Error())
			return
		}
		setContentType(w, "text/csv; charset=utf-8")
		if err := export(patient(w, nil), e, s); err != nil {
			e.log.Warn("an export broke off", "path", r.Pattern, "error", err)
			panic(http.ErrAbortHandler)
		}
	}
}

func exportReadings(w io.Writer, e *engine, s selection) error {
	out, from, to := reading.NewWriter(w), s.from.UnixMilli(), s.to.UnixMilli()
	var writeErr error
	err := e.store.Scan(store.HourOf(from), func(_ store.Hour, readings []reading.Reading) bool {
		// The markers go with the values, so that a correction outlasts a restore.
		corrections := reading.CorrectionsIn(readings)
		for _, r := range readings {
			if r.Time > to || writeErr != nil {
				return false
			}
			if part, selected := r.Clip(from, to); selected && corrections.Stands(r) {
				writeErr = out.Write(part)
			}
		}
		return true
	})
	return cmp.Or(err, writeErr, out.Flush())
}

// lacksHistory returns an error if a selection takes in estimates that the pod could not store.
func (e *engine) lacksHistory(s selection) error {
	p := e.member.Progress()
	if p.SaveErr == nil || !s.to.After(p.SavedUntil) {
		return nil
	}
	return fmt.Errorf("the pod of %s has no estimates after %s, so end the export there or ask another pod: %w",
		e.name, p.SavedUntil.Format(time.RFC3339), p.SaveErr)
}

// estimates leaves out what is left over from another model, or lies past the present estimate.
// A replay under the same model, as after an edit of the crop, replaces the rows as it passes them.
func (e *engine) estimates(s selection, yield func(estimator.Estimate) error) error {
	if held, err := e.store.Checkpoints(e.model); err != nil || len(held) == 0 {
		return err
	}
	if head := e.member.Progress().Estimate.Time; head.Before(s.to) {
		s.to = head
	}
	return e.store.Estimates(s.from, s.to, yield)
}

func exportProfiles(w io.Writer, e *engine, s selection) error {
	out := field.NewProfileWriter(w, e.config, s.depths)
	err := e.estimates(s, func(past estimator.Estimate) error { return out.Write(past.Time, past.Profile) })
	return cmp.Or(err, out.Flush())
}

// parameterNames are those of status, in the order of parameters.
var parameterNames = [...]string{"thetaS", "thetaR", "alphaPerMeter", "shapeN", "kSatMetersPerSecond"}

func parameters(l estimator.LayerEstimate) [len(parameterNames)]estimator.Interval {
	return [...]estimator.Interval{l.ThetaS, l.ThetaR, l.Alpha, l.N, l.KSat}
}

func exportParameters(w io.Writer, e *engine, s selection) error {
	out := csv.NewWriter(w)
	// The writer keeps its first error, for Error.
	_ = out.Write([]string{"time", "layer", "parameter", "value", "low", "high"})
	err := e.estimates(s, func(past estimator.Estimate) error {
		stamp := past.Time.Format(time.RFC3339)
		for layer, l := range past.Layers {
			for i, v := range parameters(l) {
				if !math.IsNaN(v.Value) {
					_ = out.Write([]string{stamp, strconv.Itoa(layer), parameterNames[i], cell(v.Value), cell(v.Low), cell(v.High)})
				}
			}
		}
		return out.Error()
	})
	out.Flush()
	return cmp.Or(err, out.Error())
}

func cell(v float64) string {
	if math.IsNaN(v) {
		return ""
	}
	return strconv.FormatFloat(v, 'g', 6, 64)
}
