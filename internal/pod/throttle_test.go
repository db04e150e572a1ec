package pod

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/soilfield/soilfield/internal/podapi"
)

func post(t *testing.T, h http.Handler, body string) *httptest.ResponseRecorder {
	reply := httptest.NewRecorder()
	h.ServeHTTP(reply, httptest.NewRequestWithContext(t.Context(), http.MethodPost, podapi.ReadingsPath, strings.NewReader(body)))
	return reply
}

func TestAFloodIsRefusedUntilItEases(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := throttle(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
		for i := range requestBurst {
			if code := post(t, h, "").Code; code != http.StatusOK {
				t.Fatalf("request %d: %d", i, code)
			}
		}
		if reply := post(t, h, ""); reply.Code != http.StatusTooManyRequests || reply.Header().Get("Retry-After") == "" {
			t.Errorf("past the burst: %d %v", reply.Code, reply.Header())
		}
		time.Sleep(time.Second)
		if code := post(t, h, "").Code; code != http.StatusOK {
			t.Errorf("a second later: %d", code)
		}
	})
}

func TestSlowRequestsAreBoundedInNumber(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := throttle(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }))
		for range maxInProgress {
			go post(t, h, "")
		}
		synctest.Wait()
		if code := post(t, h, "").Code; code != http.StatusTooManyRequests {
			t.Errorf("one too many: %d", code)
		}
	})
}
