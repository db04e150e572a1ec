package store

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"time"

	bolt "go.etcd.io/bbolt"

	"github.com/soilfield/soilfield/estimator"
)

// History collects estimates on their way to the store. It keeps their time,
// layers and profile, to seven digits.
type History struct {
	// Times are in Unix seconds, and Records holds the encoded estimate of each.
	Times   []int64
	Records [][]byte
}

// historyPageBytes is about the most history that one message between pods carries.
const historyPageBytes = 512 << 10

// Add appends an estimate, which must be later than those before it.
func (h *History) Add(e estimator.Estimate) {
	h.Times, h.Records = append(h.Times, e.Time.Unix()), append(h.Records, encodeEstimate(e))
}

// Empty reports whether nothing has been added.
func (h *History) Empty() bool { return len(h.Times) == 0 }

// Last returns the time of the last estimate of a history that is not empty.
func (h *History) Last() int64 { return h.Times[len(h.Times)-1] }

func (h *History) write(tx *bolt.Tx, first bool) error {
	if len(h.Times) != len(h.Records) {
		return fmt.Errorf("a history has %d times for %d estimates", len(h.Times), len(h.Records))
	}
	b := tx.Bucket(historyBucket)
	if first && len(h.Times) > 0 {
		if err := deleteRange(b, math.MinInt64, h.Times[0]); err != nil {
			return err
		}
	}
	for i, record := range h.Records {
		if err := put(b, numberKey(h.Times[i]), record); err != nil {
			return err
		}
	}
	return nil
}

// HistoryPage returns the first of the stored estimates that are later than after and no later than until, in Unix seconds.
func (s *Store) HistoryPage(after, until int64) (History, error) {
	return s.history(after+1, until, historyPageBytes)
}

func (s *Store) history(from, until int64, maxBytes int) (h History, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		size := 0
		return each(tx.Bucket(historyBucket), from, until+1, func(at int64, record []byte) (bool, error) {
			h.Times, h.Records, size = append(h.Times, at), append(h.Records, bytes.Clone(record)), size+len(record)
			return size < maxBytes, nil
		})
	})
	return h, err
}

// Estimates yields the stored estimates with times from from to until, oldest first.
func (s *Store) Estimates(from, until time.Time, yield func(estimator.Estimate) error) error {
	for next := from.Add(time.Second - 1).Unix(); ; {
		batch, err := s.history(next, until.Unix(), batchBytes)
		if err != nil || batch.Empty() {
			return err
		}
		for i, record := range batch.Records {
			e, err := decodeEstimate(record)
			if e.Time = time.Unix(batch.Times[i], 0).UTC(); err == nil {
				err = yield(e)
			}
			if err != nil {
				return err
			}
		}
		next = batch.Last() + 1
	}
}

func intervals(l *estimator.LayerEstimate) [5]*estimator.Interval {
	return [...]*estimator.Interval{&l.ThetaS, &l.ThetaR, &l.Alpha, &l.N, &l.KSat}
}

// encodeEstimate writes the number of layers, each layer's five intervals, and
// then each point: its layer, depth, moisture interval and head. Counts and
// indices are unsigned varints, and the rest 32-bit floats.
func encodeEstimate(e estimator.Estimate) []byte {
	record := binary.AppendUvarint(make([]byte, 0, 1+60*len(e.Layers)+21*len(e.Profile)), uint64(len(e.Layers)))
	floats := func(values ...float64) {
		for _, v := range values {
			record = binary.BigEndian.AppendUint32(record, math.Float32bits(float32(v)))
		}
	}
	for i := range e.Layers {
		for _, v := range intervals(&e.Layers[i]) {
			floats(v.Value, v.Low, v.High)
		}
	}
	for _, p := range e.Profile {
		record = binary.AppendUvarint(record, uint64(p.Layer))
		floats(p.Depth, p.Moisture.Value, p.Moisture.Low, p.Moisture.High, p.Head)
	}
	return record
}

func decodeEstimate(record []byte) (e estimator.Estimate, err error) {
	d := decoder{data: record}
	interval := func() estimator.Interval {
		return estimator.Interval{Value: d.float32(), Low: d.float32(), High: d.float32()}
	}
	for n := d.uvarint(); n > 0 && d.err == nil; n-- {
		var layer estimator.LayerEstimate
		for _, v := range intervals(&layer) {
			*v = interval()
		}
		e.Layers = append(e.Layers, layer)
	}
	for len(d.data) > 0 {
		e.Profile = append(e.Profile, estimator.Point{Layer: int(d.uvarint()), Depth: d.float32(), Moisture: interval(), Head: d.float32()})
	}
	return e, d.err
}
