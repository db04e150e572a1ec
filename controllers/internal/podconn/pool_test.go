package podconn

import (
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"io"
	"log"
	"net"
	"net/http"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/iotest"
	"time"

	"github.com/soilfield/soilfield/internal/must"
	"github.com/soilfield/soilfield/internal/pki"
	"github.com/soilfield/soilfield/internal/podapi"
)

var identity = podapi.Identity("north")

// A link is a pool and a server on loopback that answers as a pod does.
type link struct {
	t      *testing.T
	pool   *Pool
	target Target
	config *tls.Config
	held   podapi.TaggedReport

	generation atomic.Int64
	silent     atomic.Bool
	mu         sync.Mutex
	accepted   []net.Conn
}

// newLink's server tags its replies if wrap is podapi.Conditional.
func newLink(t *testing.T, limit int, wrap func(http.Handler) http.Handler) *link {
	authority := must.Value(new(pki.Authority).Renewed(time.Now()))
	pair := must.Value(authority.Ensure(pki.Pair{}, identity, time.Now()))
	listener := must.Value(new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0"))
	l := &link{t: t, pool: NewPool(t.Context(), limit), target: Target{listener.Addr().String(), identity}, config: &tls.Config{RootCAs: authority.Pool()}}
	server := &http.Server{
		ErrorLog: log.New(io.Discard, "", 0),
		Handler: wrap(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if l.silent.Load() {
				<-r.Context().Done()
			}
			_ = json.NewEncoder(w).Encode(podapi.Report{Generation: l.generation.Load(), Version: strings.Repeat("v", 9000)})
		})),
		ConnContext: func(ctx context.Context, c net.Conn) context.Context {
			l.mu.Lock()
			defer l.mu.Unlock()
			l.accepted = append(l.accepted, c)
			return ctx
		},
	}
	serving := &tls.Config{Certificates: []tls.Certificate{must.Value(tls.X509KeyPair(pair.Cert, pair.Key))}}
	go func() { _ = server.Serve(tls.NewListener(listener, serving)) }()
	t.Cleanup(func() { _ = server.Close() })
	return l
}

func (l *link) ask(patience time.Duration) (err error) {
	ctx, cancel := context.WithTimeout(l.t.Context(), patience)
	defer cancel()
	client := podapi.Client{URL: "https://" + l.target.Address, HTTP: &http.Client{Transport: l.pool.Transport(l.target, l.config)}}
	l.held, err = client.Refresh(ctx, podapi.Inquiry{}, l.held, new(podapi.Estimates))
	return err
}

// expect polls, and checks the report and how many connections there have been.
func (l *link) expect(connections int) {
	l.t.Helper()
	must.Succeed(l.t, l.ask(time.Minute))
	l.mu.Lock()
	defer l.mu.Unlock()
	if got := l.held.Report.Generation; got != l.generation.Load() || len(l.accepted) != connections {
		l.t.Fatalf("got generation %d over %d connections, want %d over %d", got, len(l.accepted), l.generation.Load(), connections)
	}
}

func TestOneConnectionCarriesChangedAndUnchangedReports(t *testing.T) {
	l := newLink(t, 1, podapi.Conditional)
	for range 3 {
		l.generation.Add(1)
		l.expect(1)
		before := l.held.Report
		if l.expect(1); l.held.Report != before {
			t.Error("an unchanged report was read again")
		}
	}
}

func TestPodOfTheFirstReleaseIsDialledForEachReport(t *testing.T) {
	l := newLink(t, 1, func(plain http.Handler) http.Handler { return plain })
	for i := range 3 {
		l.generation.Add(1)
		l.expect(i + 1)
	}
}

func TestConnectionIsReplacedWithoutAFailure(t *testing.T) {
	for name, event := range map[string]func(*link){
		"the pod closes it":            func(l *link) { _ = l.accepted[0].Close() },
		"the configuration is new":     func(l *link) { l.config = l.config.Clone() },
		"the pod's certificate lapses": func(l *link) { c := l.pool.idle[l.target]; c.expires = c.expires.AddDate(0, 0, -181) },
		"it goes unused":               func(l *link) { l.pool.idle[l.target].idleSince = time.Now().Add(-maxIdle); l.pool.closeUnused() },
	} {
		t.Run(name, func(t *testing.T) {
			l := newLink(t, 1, podapi.Conditional)
			l.expect(1)
			l.pool.closeUnused()
			l.expect(1)
			event(l)
			l.expect(2)
			l.expect(2)
		})
	}
}

func TestFullPoolStillCarriesRequests(t *testing.T) {
	l := newLink(t, 0, podapi.Conditional)
	l.expect(1)
	l.expect(2)
}

func TestKeptConnectionVouchesForNoOtherFieldOrAuthority(t *testing.T) {
	for name, change := range map[string]func(*link){
		"field": func(l *link) { l.target.Identity = podapi.Identity("south") },
		"authority": func(l *link) {
			l.config = &tls.Config{RootCAs: must.Value(new(pki.Authority).Renewed(time.Now())).Pool()}
		},
	} {
		l := newLink(t, 2, podapi.Conditional)
		l.expect(1)
		change(l)
		if err := l.ask(time.Minute); !errors.As(err, new(*tls.CertificateVerificationError)) {
			t.Errorf("another %s: %v", name, err)
		}
	}
}

func TestSilentPodTimesOutAndItsLateReplyIsNeverRead(t *testing.T) {
	l := newLink(t, 1, podapi.Conditional)
	l.expect(1)
	l.silent.Store(true)
	if err := l.ask(50 * time.Millisecond); !errors.Is(err, os.ErrDeadlineExceeded) {
		t.Fatal(err)
	}
	l.silent.Store(false)
	l.expect(2)
}

// readerConn is a connection that can only be read.
type readerConn struct {
	net.Conn
	from io.Reader
}

func (c readerConn) Read(b []byte) (int, error) { return c.from.Read(b) }

func TestReadsEndWhereRecordsDo(t *testing.T) {
	records := []string{"\x17\x03\x03\x00\x02ab", "\x17\x03\x03\x00\x00", "\x17\x03\x03\x01\x01" + strings.Repeat("c", 257)}
	for _, deliver := range []func(io.Reader) io.Reader{func(r io.Reader) io.Reader { return r }, iotest.OneByteReader} {
		r := recordReader{Conn: readerConn{from: deliver(strings.NewReader(strings.Join(records, "")))}}
		for _, want := range records {
			var got []byte
			for buffer := make([]byte, 100); len(got) < len(want); {
				got = append(got, buffer[:must.Value(r.Read(buffer))]...)
			}
			if string(got) != want {
				t.Errorf("got %q, want %q", got, want)
			}
		}
	}
}
