package podapi

import (
	"context"
	"net/http"
	"net/url"
	"time"
)

// SealTime is how long a pod stays sealed after a request to SealPath.
const SealTime = time.Minute

// UntilParameter gives Inquiry.Until in a query, in RFC 3339.
const UntilParameter = "until"

// Holdings is a pod's account of the readings on its disk.
type Holdings struct {
	Set ReadingSet `json:"set"`
	// Includes are other pods' sets of which this pod holds every reading.
	Includes []ReadingSet `json:"includes,omitempty"`
	// Lacking names the reachable pods that may hold readings which this one does not, other than those in flight.
	Lacking []string `json:"lacking,omitempty"`
	// Sealed says that the pod passes new readings on to its peers, and counts as no copy of them.
	Sealed bool `json:"sealed,omitempty"`

	// Oldest and Newest are the times of the first and the last reading.
	Oldest time.Time `json:"oldest,omitzero"`
	Newest time.Time `json:"newest,omitzero"`
	// KeptFrom is the time before which retention drops readings.
	KeptFrom time.Time `json:"keptFrom,omitzero"`
	// CountUntil counts the readings no later than Until, which repeats Inquiry.Until.
	Until      time.Time `json:"until,omitzero"`
	CountUntil int64     `json:"countUntil,omitempty"`
}

// ReadingSet identifies a set of readings by its size and a digest of its content.
type ReadingSet struct {
	Count  int64  `json:"count"`
	Digest uint64 `json:"digest,string"`
}

// Inquiry is what the operator asks of a pod with its report.
type Inquiry struct {
	// Until asks for Holdings.CountUntil, unless it is zero.
	Until time.Time
	// Seal has the pod seal itself before it reports.
	Seal bool
}

// Inquire returns the pod's report. Only PeerPort takes an inquiry that seals.
func (c *Client) Inquire(ctx context.Context, q Inquiry) (*Report, error) {
	tagged, err := c.Refresh(ctx, q, TaggedReport{}, new(Estimates))
	return tagged.Report, err
}

func (q Inquiry) route() (method, path string) {
	method, path = http.MethodGet, ReportPath
	if q.Seal {
		method, path = http.MethodPost, SealPath
	}
	if !q.Until.IsZero() {
		path += "?" + url.Values{UntilParameter: {q.Until.UTC().Format(time.RFC3339Nano)}}.Encode()
	}
	return method, path
}

// Lacking returns Holdings.Lacking, which a pod of the first release does not tell.
func (r *Report) Lacking() []string {
	if r.Holdings == nil {
		return nil
	}
	return r.Holdings.Lacking
}
