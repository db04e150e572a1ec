package pod

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/soilfield/soilfield/internal/podapi"
)

func TestALeaderWithAFullDiskHandsOverAndStillTakesPart(t *testing.T) {
	scenario(t, func(t *testing.T, w *world, rest []string) {
		w.disks[0].full.Store(true)
		w.send(0, flood(RowTime(7)))
		w.expectReport(0, time.Minute, "a storage error", func(r *podapi.Report) bool { return r.StorageError != "" })
		w.sendAll(0, rest[:2])
		w.expectReport(1, time.Minute, "all readings and all members", func(r *podapi.Report) bool {
			return r.EstimateTime().Equal(RowTime(9)) && len(r.Members) == 3 && r.Readings.Stored == 10*7+floodValues
		})
	})
}

func TestALonePodWithAFullDiskRefusesClearly(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t, TinySpec(t, "Published", 1), 0)
		w.disks[0].full.Store(true)
		h := w.ingest(0)
		for stored, row := range TinyRows(1, 2000) {
			if reply := post(t, h, row); reply.Code != http.StatusOK {
				if reply.Code != http.StatusInsufficientStorage || !strings.Contains(reply.Body.String(), "spec.storage.size") || len(w.readings(0)) != 3*stored {
					t.Errorf("after %d rows: %d %s, with %d readings held", stored, reply.Code, reply.Body, len(w.readings(0)))
				}
				return
			}
		}
		t.Error("the disk never filled")
	})
}

func TestTheHistoryIsMadeWholeOnceAFullDiskHasRoom(t *testing.T) {
	scenario(t, func(t *testing.T, w *world, _ []string) {
		rows := TinyRows(3, 150)
		w.disks[1].full.Store(true)
		w.send(0, Joined(rows[8:149]))
		w.expectReport(1, 5*time.Minute, "all steps, and a storage error", func(r *podapi.Report) bool {
			return r.EstimateTime().Equal(RowTime(148)) && len(r.Members) == 3 && r.StorageError != ""
		})
		rewinds := w.pod(0).rewinds.Load()
		time.Sleep(3 * time.Minute)
		if w.pod(1).member.Progress().SaveErr == nil || w.pod(0).rewinds.Load() != rewinds {
			t.Fatal("the estimates fitted on the full disk, or the field rewound while there was no room")
		}
		saved := w.pod(1).member.Progress().SavedUntil
		for query, want := range map[string]int{"": http.StatusInsufficientStorage, "?to=" + saved.Format(time.RFC3339): http.StatusOK} {
			reply := httptest.NewRecorder()
			exporting(exportProfiles)(reply, httptest.NewRequest(http.MethodGet, podapi.EstimatesPath+query, nil), w.pod(1))
			if reply.Code != want || !strings.Contains(reply.Body.String(), saved.Format(time.RFC3339)) {
				t.Errorf("the export %q: got %d %s, want %d", query, reply.Code, reply.Body, want)
			}
		}

		w.disks[1].full.Store(false)
		w.send(0, rows[149])
		w.expectAgreement()
		if got := strings.Count(w.history(1), "thetaS"); got != strings.Count(w.history(0), "thetaS") || got < 149 {
			t.Errorf("the history has %d steps", got)
		}
		w.expectReport(1, time.Minute, "no storage error", func(r *podapi.Report) bool { return r.StorageError == "" })
	})
}

func TestAPodWhoseOnlyPeerIsFullHasTheSingleCopy(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t, TinySpec(t, "Published", 2), 0)
		w.disks[0].full.Store(true)
		w.send(0, flood(RowTime(0)))
		w.expectReport(1, time.Minute, "a single copy", func(r *podapi.Report) bool { return r.SingleCopy })
		w.heal()
		w.expectReport(1, 2*time.Minute, "a second copy", func(r *podapi.Report) bool { return !r.SingleCopy })
	})
}

// floodValues are more than the free pages of a small store can hold.
const floodValues = 8000

// flood returns a file of floodValues values, all just after a time.
func flood(after time.Time) string {
	var file strings.Builder
	file.WriteString("time,head0\n")
	for i := range floodValues {
		fmt.Fprintf(&file, "%s,-0.5\n", after.Add(time.Duration(i+1)*10*time.Millisecond).Format(time.RFC3339Nano))
	}
	return file.String()
}
