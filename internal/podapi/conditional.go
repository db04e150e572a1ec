package podapi

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"net/http"
	"slices"
	"strconv"
)

// pieceBytes is the most that Conditional puts in one TLS record. A connection keeps a buffer
// for the largest record that it has read, and the operator keeps a connection to every pod.
const pieceBytes = 512

// TaggedReport is a report with the entity tag that its pod gave it. A pod of the first release gives none.
type TaggedReport struct {
	Report *Report
	Tag    string
}

// Refresh is Inquire for a caller that holds the pod's last report, or else the zero value.
// If the report is still the same, the pod does not send it, and Refresh returns held.
// A new report shares its Status with the others that were read with the same estimates.
func (c *Client) Refresh(ctx context.Context, q Inquiry, held TaggedReport, estimates *Estimates) (TaggedReport, error) {
	method, path := q.route()
	req, err := c.newRequest(ctx, method, path, nil)
	if err != nil {
		return TaggedReport{}, err
	}
	conditional := held.Report != nil && held.Tag != "" && method == http.MethodGet
	if conditional {
		req.Header.Set("If-None-Match", held.Tag)
	}
	resp, err := c.send(req)
	if err != nil {
		return TaggedReport{}, err
	}
	defer resp.Body.Close()
	switch {
	case resp.StatusCode == http.StatusNotModified && conditional:
		return held, nil
	case resp.StatusCode == http.StatusNotModified:
		return TaggedReport{}, errors.New("the pod says that its report is unchanged, but was not told of one")
	case resp.StatusCode != http.StatusOK:
		_, err = readReceipt(resp)
		return TaggedReport{}, err
	}
	report, err := estimates.readReport(resp.Body)
	if err != nil {
		return TaggedReport{}, err
	}
	return TaggedReport{report, resp.Header.Get("Etag")}, nil
}

// Conditional tags each successful reply of next with a digest of its body. To a GET that
// names that tag in If-None-Match, it answers 304 Not Modified and leaves the body out.
func Conditional(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		reply := heldReply{header: w.Header(), code: http.StatusOK}
		next.ServeHTTP(&reply, r)
		if reply.code == http.StatusOK {
			sum := sha256.Sum256(reply.body.Bytes())
			tag := `"` + base64.RawURLEncoding.EncodeToString(sum[:16]) + `"`
			if r.Method == http.MethodGet && r.Header.Get("If-None-Match") == tag {
				clear(w.Header())
				w.Header().Set("Etag", tag)
				w.WriteHeader(http.StatusNotModified)
				return
			}
			w.Header().Set("Etag", tag)
		}
		w.Header().Set("Content-Length", strconv.Itoa(reply.body.Len()))
		w.WriteHeader(reply.code)
		control := http.NewResponseController(w)
		for piece := range slices.Chunk(reply.body.Bytes(), pieceBytes) {
			_ = control.Flush() // A client that has gone cannot be told.
			_, _ = w.Write(piece)
		}
	})
}

// heldReply is a reply that is not yet sent.
type heldReply struct {
	header http.Header
	code   int
	body   bytes.Buffer
}

func (h *heldReply) Header() http.Header         { return h.header }
func (h *heldReply) WriteHeader(code int)        { h.code = code }
func (h *heldReply) Write(b []byte) (int, error) { return h.body.Write(b) }
