package store

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"

	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/must"
	"github.com/soilfield/soilfield/internal/reading"
)

var june = time.Date(2025, 6, 1, 0, 0, 0, 0, time.UTC)

func open(t *testing.T, dir string, o Options) *Store {
	t.Helper()
	o.Volatile = true
	s, err := Open(dir, o)
	must.Succeed(t, err)
	t.Cleanup(func() { must.Succeed(t, s.Close()) })
	return s
}

// record gives two probes' readings every 20 minutes, in the order of reading.Compare.
func record(from time.Time, rows int) (readings []reading.Reading) {
	for i := range rows {
		at := from.Add(time.Duration(i) * 20 * time.Minute).UnixMilli()
		readings = append(readings,
			reading.Reading{Source: reading.NewSource("", "head"), Time: at, Value: -0.5 - float64(i)/1024},
			reading.Reading{Source: reading.NewSource("probe", "theta"), Time: at, Value: 0.25 + float64(i)/4096, Message: uint64(i)<<2 | 3})
	}
	return readings
}

func all(t *testing.T, s *Store) (readings []reading.Reading) {
	t.Helper()
	must.Succeed(t, s.Scan(0, func(_ Hour, hourly []reading.Reading) bool {
		readings = append(readings, hourly...)
		return true
	}))
	return readings
}

func same(a, b []reading.Reading) bool { return slices.CompareFunc(a, b, reading.Compare) == 0 }

func TestTheSetIgnoresOrderAndRepeats(t *testing.T) {
	want := record(june, 300)
	want[7].Value = math.NaN()
	inOrder := open(t, t.TempDir(), Options{})
	must.Value(inOrder.Add(slices.Clone(want)))

	shuffled, sent := open(t, t.TempDir(), Options{}), slices.Concat(want, want[:100])
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(sent), func(i, j int) { sent[i], sent[j] = sent[j], sent[i] })
	var total Outcome
	for batch := range slices.Chunk(sent, 37) {
		total = total.Plus(must.Value(shuffled.Add(batch)))
	}
	if total != (Outcome{Stored: 600, Repeated: 100}) {
		t.Errorf("outcome %+v, want 600 stored and 100 repeated", total)
	}
	if !same(all(t, shuffled), want) || shuffled.Summary() != inOrder.Summary() {
		t.Errorf("summary %+v, want %+v and the same readings", shuffled.Summary(), inOrder.Summary())
	}
}

func TestAnUplinkStampedTwiceIsARepeatAcrossTheHour(t *testing.T) {
	s := open(t, t.TempDir(), Options{})
	first := reading.Reading{Source: reading.NewSource("gauge", "rain"), Time: june.Add(-20 * time.Second).UnixMilli(), Value: 2, Message: 41<<2 | 3}
	again := first
	again.Time += 48_000
	must.Value(s.Add([]reading.Reading{first}))
	if got := must.Value(s.Add([]reading.Reading{again})); got != (Outcome{Repeated: 1}) {
		t.Errorf("outcome %+v, want one repeat", got)
	}
}

func TestRetentionBoundsTheFile(t *testing.T) {
	const week = 7 * 24 * time.Hour
	s := open(t, t.TempDir(), Options{})
	must.Succeed(t, s.SetRetention(week))
	var early int64
	for day := range 200 {
		must.Value(s.Add(record(june.AddDate(0, 0, day), 72)))
		if day == 20 {
			early = must.Value(s.Size())
		}
	}
	summary := s.Summary()
	if span := time.Duration(summary.Newest-summary.Oldest) * time.Millisecond; span < week || span > week+week/8 {
		t.Errorf("the readings span %v, want a week and at most an eighth more", span)
	}
	if size := must.Value(s.Size()); size > 2*early || summary.Count != int64(len(all(t, s))) {
		t.Errorf("the file grew from %d to %d bytes, and counts %d of %d readings", early, size, summary.Count, len(all(t, s)))
	}
	if got := must.Value(s.Add(record(june, 1))); got != (Outcome{Expired: 2}) {
		t.Errorf("old readings: outcome %+v, want two expired", got)
	}
}

func TestAnHourHoldsABoundedNumberOfValues(t *testing.T) {
	flood := make([]reading.Reading, MaxPerHour+5)
	for i := range flood {
		flood[i] = reading.Reading{Source: "x", Time: june.UnixMilli() + int64(i)}
	}
	if got := must.Value(open(t, t.TempDir(), Options{}).Add(flood)); got != (Outcome{Stored: MaxPerHour, Crowded: 5}) {
		t.Errorf("outcome %+v, want five crowded out", got)
	}
}

func TestAFullDiskRefusesAndHarmsNothing(t *testing.T) {
	dir := t.TempDir()
	s := open(t, dir, Options{MaxBytes: func() int { return 256 << 10 }})
	var stored []reading.Reading
	for day := 0; ; day++ {
		batch := record(june.AddDate(0, 0, day), 72)
		if _, err := s.Add(batch); err != nil {
			break
		}
		stored = append(stored, batch...)
	}
	if s.Failure() == nil || len(stored) == 0 || !same(all(t, s), stored) || s.Summary().Count != int64(len(stored)) {
		t.Fatalf("failure %v with %d readings held, want an error and all %d", s.Failure(), s.Summary().Count, len(stored))
	}
	must.Succeed(t, s.Close())
	grown := open(t, dir, Options{})
	must.Value(grown.Add(record(june.AddDate(1, 0, 0), 1)))
	if got := all(t, grown); !same(got[:len(got)-2], stored) {
		t.Error("readings changed once there was room again")
	}
}

func TestDamageCostsOnlyTheReadingsThatItTouches(t *testing.T) {
	want, source := record(june, 3000), t.TempDir()
	s := open(t, source, Options{})
	must.Value(s.Add(slices.Clone(want)))
	must.Succeed(t, s.Close())
	whole, page := must.Value(os.ReadFile(filepath.Join(source, fileName))), os.Getpagesize()
	middle := bytes.Index(whole, encodeBlock(want[3000:3006]))

	for name, c := range map[string]struct {
		damage  func([]byte) []byte
		atLeast int
	}{
		"one bit":        {func(b []byte) []byte { b[middle+20] ^= 1; return b }, len(want) - 6},
		"a zeroed page":  {func(b []byte) []byte { clear(b[middle/page*page:][:page]); return b }, len(want) - page/8},
		"both headers":   {func(b []byte) []byte { clear(b[:2*page]); return b }, 0},
		"cut short":      {func(b []byte) []byte { return b[:middle/page*page] }, 0},
		"something else": {func([]byte) []byte { return []byte("not a store") }, 0},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			damaged := c.damage(bytes.Clone(whole))
			must.Succeed(t, os.WriteFile(filepath.Join(dir, fileName), damaged, 0o600))
			s := open(t, dir, Options{})
			got := all(t, s)
			if len(got) < c.atLeast || len(got) >= len(want) {
				t.Errorf("salvaged %d of %d readings, want at least %d", len(got), len(want), c.atLeast)
			}
			if kept := must.Value(os.ReadFile(filepath.Join(dir, damagedName))); !bytes.Equal(kept, damaged) {
				t.Error("the damaged file was not kept as it was")
			}
			must.Value(s.Add(slices.Clone(want)))
			if !same(all(t, s), want) {
				t.Error("refilling did not give the original readings")
			}
		})
	}
}

func TestDamageWhileOpenIsReported(t *testing.T) {
	s := open(t, t.TempDir(), Options{})
	must.Value(s.Add(record(june, 3)))
	must.Succeed(t, s.db.Update(func(tx *bolt.Tx) error {
		return tx.Bucket(readingsBucket).Put(numberKey(int64(HourOf(june.UnixMilli()))), []byte("rotten"))
	}))
	if err := s.Scan(0, func(Hour, []reading.Reading) bool { return true }); !errors.Is(err, ErrCorrupt) {
		t.Fatalf("Scan: %v, want ErrCorrupt", err)
	}
	<-s.Corrupt()
}

func TestANewerFormatIsRefusedUntouched(t *testing.T) {
	dir := t.TempDir()
	s := open(t, dir, Options{})
	must.Succeed(t, s.db.Update(func(tx *bolt.Tx) error {
		return errors.Join(tx.Bucket(metaBucket).Put(versionKey, []byte("2")), tx.DeleteBucket(sumsBucket))
	}))
	must.Succeed(t, s.Close())
	before := must.Value(os.ReadFile(filepath.Join(dir, fileName)))
	if _, err := Open(dir, Options{}); !errors.Is(err, ErrNewerFormat) {
		t.Errorf("Open: %v, want ErrNewerFormat", err)
	}
	if !bytes.Equal(must.Value(os.ReadFile(filepath.Join(dir, fileName))), before) {
		t.Error("the file changed")
	}
}

func estimateAt(t time.Time) estimator.Estimate {
	exact := estimator.Interval{Value: 0.375, Low: 0.25, High: 0.5}
	return estimator.Estimate{
		Time:    t,
		Layers:  []estimator.LayerEstimate{{ThetaS: exact, N: estimator.Interval{Value: 1.5, Low: math.NaN(), High: math.NaN()}}},
		Profile: []estimator.Point{{Depth: 0.125, Moisture: exact, Head: -2}, {Depth: 0.5, Layer: 1, Moisture: exact, Head: -1}},
	}
}

func history(t *testing.T, s *Store) (estimates []estimator.Estimate) {
	t.Helper()
	must.Succeed(t, s.Estimates(time.Unix(0, 0), june.AddDate(1, 0, 0), func(e estimator.Estimate) error {
		estimates = append(estimates, e)
		return nil
	}))
	return estimates
}

func TestAnotherModelVoidsCheckpointsAndHistory(t *testing.T) {
	s := open(t, t.TempDir(), Options{})
	save := func(step int64, model uint64) Position {
		c := Checkpoint{Position: Position{Step: step, Model: model, Lineage: 9}, State: []byte{byte(step)}}
		c.History.Add(estimateAt(june.Add(time.Duration(step) * time.Hour)))
		must.Succeed(t, s.Save(c, func(step int64) bool { return step%2 == 0 }))
		return c.Position
	}
	two, three, four := save(2, 1), save(3, 1), save(4, 1)
	if got := must.Value(s.Checkpoints(1)); !slices.Equal(got, []Position{two, four}) || len(history(t, s)) != 3 {
		t.Errorf("checkpoints %v and %d estimates, want steps 2 and 4, and 3", got, len(history(t, s)))
	}
	two.Lineage++
	for _, gone := range []Position{two, three} {
		if _, err := s.State(gone); !errors.Is(err, ErrNoCheckpoint) {
			t.Errorf("State(%v): %v, want ErrNoCheckpoint", gone, err)
		}
	}
	save(1, 2)
	if got := must.Value(s.Checkpoints(1)); len(got) != 0 || len(history(t, s)) != 1 {
		t.Errorf("checkpoints %v and %d estimates are left, want none and 1", got, len(history(t, s)))
	}
}

// The file was written by the first release. It is never regenerated: every later release must open it whole.
func TestAStoreOfVersion1OpensWhole(t *testing.T) {
	dir := t.TempDir()
	must.Succeed(t, os.WriteFile(filepath.Join(dir, fileName), must.Value(os.ReadFile("testdata/version1.db")), 0o600))
	s := open(t, dir, Options{})
	if !same(all(t, s), record(june, 30)) {
		t.Error("the readings differ")
	}
	// Pods of different releases find that they hold the same readings by their sums.
	fresh := open(t, t.TempDir(), Options{})
	must.Value(fresh.Add(record(june, 30)))
	if s.Summary() != fresh.Summary() {
		t.Errorf("summary %+v, but the same readings now give %+v", s.Summary(), fresh.Summary())
	}
	at := Position{Step: 1457280, Model: 1, Inputs: 2, Lineage: 3}
	got := fmt.Sprintf("%v %s %v %s %v", must.Value(s.Checkpoints(1)), must.Value(s.State(at)), s.Forecast(), must.Value(s.Tally()), history(t, s))
	want := fmt.Sprintf("%v state %v {\"refused\":4} %v", []Position{at}, Forecast{5, []byte("rain")}, []estimator.Estimate{estimateAt(june)})
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func FuzzBlocksFromPeers(f *testing.F) {
	f.Add(encodeBlock(record(june, 3)))
	f.Fuzz(func(t *testing.T, block []byte) {
		readings, err := decodeBlock(nil, block)
		if err != nil {
			return
		}
		slices.SortFunc(readings, compare)
		if again, err := decodeBlock(nil, encodeBlock(readings)); err != nil || !same(again, readings) {
			t.Errorf("%v came back as %v, %v", readings, again, err)
		}
	})
}
