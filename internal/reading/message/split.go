package message

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"github.com/soilfield/soilfield/internal/lazy"
)

// piece is the text of one JSON value, which may be malformed.
type piece struct {
	text []byte
	// line is where it begins.
	line int
	// list numbers the outermost array that it is an item of, from 1, or is zero.
	list int
}

// splitter cuts a stream into JSON values, and enforces the limits before anything is decoded. It
// cuts an outermost array into its items, so that one may be of any length, and a bad item costs only itself.
type splitter struct {
	r *bufio.Reader
	// lineEnds and lists count those that were met.
	lineEnds, lists int
	inList          bool
	// inBatch says that the array is the first member of an object, whose closing brace is still to come.
	inBatch bool
	// whole says that the last piece ended as it should.
	whole bool
	text  []byte
}

func newSplitter(r io.Reader) *splitter { return &splitter{r: bufio.NewReader(r), whole: true} }

// next returns the next piece, which is valid until the next call.
func (s *splitter) next() (piece, error) {
	err := s.skipToValue()
	p := piece{line: s.lineEnds + 1}
	if errors.Is(err, io.EOF) && s.inList && s.whole {
		s.inList, p.text = false, []byte("[") // Nothing else would show that the array broke off.
		return p, nil
	}
	if err != nil {
		return p, err
	}
	if s.inList {
		p.list = s.lists
	}
	s.whole, err = s.readValue(position{})
	p.text = bytes.TrimRight(s.text, space)
	return p, err
}

const space = " \t\r\n"

// beginsRemark reports whether c, between messages, begins a comment or the fence of text that was pasted.
func beginsRemark(c byte) bool { return c == '#' || c == '/' || c == '`' }

// skipToValue passes over what lies between values, and over the brackets of an outermost array.
func (s *splitter) skipToValue() error {
	inRemark := false
	for {
		c, err := s.r.ReadByte()
		switch {
		case err != nil:
			return err
		case c == '\n':
			s.lineEnds++
			inRemark = false
		case inRemark || c <= ' ' || c == ',':
		case beginsRemark(c) && !s.inList:
			inRemark = true
		case c == '[' && !s.inList:
			s.inList, s.lists = true, s.lists+1
		case c == ']' && s.inList:
			s.inList = false
		case s.inBatch && !s.inList:
			// The batch's other members, if any, are not read.
			if err := s.r.UnreadByte(); err != nil {
				return err
			}
			if _, err := s.readValue(position{depth: 1}); err != nil {
				return err
			}
			s.inBatch = false
		default:
			if err := s.r.UnreadByte(); err != nil || s.inList || !s.skipBatchOpening() {
				return err
			}
		}
	}
}

// batchOpening begins Telegraf's batch, which is one object however many metrics it holds.
var batchOpening = lazy.MustCompile(`^\{\s*"metrics"\s*:\s*\[\s*\{\s*"(?:fields|name|tags|timestamp)"`)

// skipBatchOpening goes into the array of a batch, and reports whether it did.
func (s *splitter) skipBatchOpening() bool {
	head, _ := s.r.Peek(128) // An error comes again from the next read.
	if !batchOpening().Match(head) {
		return false
	}
	opening := head[:bytes.IndexByte(head, '[')+1]
	s.lineEnds += bytes.Count(opening, []byte("\n"))
	s.inList, s.inBatch, s.lists = true, true, s.lists+1
	_, _ = s.r.Discard(len(opening)) // Peek has buffered these bytes.
	return true
}

// readValue fills text from a position on, and reports whether the value was closed. Outside brackets, text runs to
// the end of its line or of its item.
func (s *splitter) readValue(at position) (bool, error) {
	s.text = s.text[:0]
	for {
		c, err := s.r.ReadByte()
		switch {
		case errors.Is(err, io.EOF):
			return false, nil
		case err != nil:
			return false, err
		case s.inList && at.depth == 0 && !at.inString && (c == ',' || c == ']'):
			return true, s.r.UnreadByte()
		case c == '\n':
			s.lineEnds++
		}
		s.text = append(s.text, c)
		closed := at.advance(c)
		switch {
		case len(s.text) > MaxBytes:
			return false, tooLarge("a JSON message may hold %d KiB; send several, in an array or one a line", MaxBytes>>10)
		case at.depth > maxDepth:
			return false, tooLarge("a JSON message may be nested %d deep", maxDepth)
		case closed || (c == '\n' && s.brokeOff(at)):
			return closed, nil
		}
	}
}

// brokeOff reports, at the end of a line, whether the value cannot go on: no string spans lines, and
// a bracket that begins a line, where the value has no place for one, begins the next message.
func (s *splitter) brokeOff(at position) bool {
	if at.depth == 0 || at.inString {
		return true
	}
	next, _ := s.r.Peek(1) // An error comes again from the next read.
	expectsValue := at.last == ':' || at.last == '[' || (at.last == ',' && at.arrays > 0)
	return bytes.ContainsAny(next, "{[") && !expectsValue
}

// position is a place within JSON text.
type position struct {
	depth, arrays     int
	inString, escaped bool
	// last is the latest byte that is not space.
	last byte
}

// advance moves past c, and reports whether that closed the outermost bracket.
func (p *position) advance(c byte) bool {
	if c > ' ' {
		p.last = c
	}
	switch {
	case p.escaped:
		p.escaped = false
	case p.inString:
		p.escaped, p.inString = c == '\\', c != '"'
	case c == '"':
		p.inString = true
	case c == '{':
		p.depth++
	case c == '[':
		p.depth, p.arrays = p.depth+1, p.arrays+1
	case c == '}':
		p.depth--
		return p.depth <= 0
	case c == ']':
		p.depth, p.arrays = p.depth-1, p.arrays-1
		return p.depth <= 0
	}
	return false
}
