package cli

import (
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progressDelay is how long work runs before it earns a bar.
const progressDelay = 400 * time.Millisecond

// progress draws a bar for long work, if it is given a terminal.
type progress struct {
	label   string
	total   int64
	cells   int
	started time.Time
	written atomic.Int64

	// The HTTP client may still be reading a body when its caller finishes.
	mu  sync.Mutex
	out io.Writer // nil if there is no terminal, and once finished
	bar *progressbar.ProgressBar
}

// newProgress starts to follow work of the given size. Defer finish.
func newProgress(out io.Writer, label string, total int64) *progress {
	p := &progress{label: label, total: total, cells: barCells(out, label), started: time.Now()}
	if p.cells > 0 && total > 0 {
		p.out = out
	}
	return p
}

// barCells returns the length of a bar that fits on one line of out, which is not positive if none does.
// A line that wrapped could not be drawn over.
func barCells(out io.Writer, label string) int {
	file, ok := out.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" {
		return 0
	}
	const longest, figures = 30, len(" 100% ||  [10m10s:10m10s] ")
	if columns, _, err := term.GetSize(int(file.Fd())); err == nil && columns > 0 {
		return min(longest, columns-len(label)-figures)
	}
	return longest
}

// set says how much is done. A bar that cannot be drawn is no reason to stop the work.
func (p *progress) set(done int64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.out == nil || time.Since(p.started) < progressDelay {
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions64(p.total,
			progressbar.OptionSetWriter(p.out),
			progressbar.OptionSetDescription(p.label),
			progressbar.OptionSetWidth(p.cells),
			progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionClearOnFinish())
	}
	_ = p.bar.Set64(min(max(done, 0), p.total))
}

// Write counts each byte as a unit of work.
func (p *progress) Write(data []byte) (int, error) {
	p.set(p.written.Add(int64(len(data))))
	return len(data), nil
}

// finish erases the bar.
func (p *progress) finish() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.out = nil
	if p.bar != nil {
		_ = p.bar.Finish()
	}
}
