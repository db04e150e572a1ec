package podapi

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"sync"

	"github.com/soilfield/soilfield/api/v1alpha1"
)

// Estimates remembers the estimate that was last read from a field's pods. They make it together, and it is most of
// each one's report, so reports that agree on it share one copy, which is decoded once. The zero value is ready for use.
type Estimates struct {
	mu     sync.Mutex
	digest [sha256.Size]byte
	status *v1alpha1.SoilFieldStatus
}

// buffers hold reports while they are decoded. A new one for each would be most of the garbage of a poll.
var buffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

func (e *Estimates) readReport(body io.Reader) (*Report, error) {
	report := new(Report)
	parts := struct {
		*Report
		Status estimateReader `json:"status"`
	}{report, estimateReader{e, report}}
	text := buffers.Get().(*bytes.Buffer)
	defer buffers.Put(text)
	text.Reset()
	_, err := text.ReadFrom(io.LimitReader(body, maxReplyBytes))
	if err == nil {
		err = json.Unmarshal(text.Bytes(), &parts)
	}
	if err != nil {
		return nil, fmt.Errorf("reading the report: %w", err)
	}
	return report, nil
}

// estimateReader sets the Status of a report.
type estimateReader struct {
	known *Estimates
	into  *Report
}

func (r estimateReader) UnmarshalJSON(text []byte) error {
	digest, known := sha256.Sum256(text), r.known
	known.mu.Lock()
	defer known.mu.Unlock()
	if digest != known.digest {
		var status *v1alpha1.SoilFieldStatus
		if err := json.Unmarshal(text, &status); err != nil {
			return err
		}
		known.digest, known.status = digest, status
	}
	r.into.Status = known.status
	return nil
}
