// Package message reads JSON as LoRaWAN network servers, Telegraf, SenML and plain devices send it,
// and reduces each to records: what one device measured at one time.
package message

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/soilfield/soilfield/internal/reading/cell"
)

// The limits on one message.
const (
	MaxBytes = 1 << 20
	maxDepth = 32
)

// Record is what one device measured at one time.
type Record struct {
	// Devices are the names by which the message knows its sender.
	Devices []string
	// Time is as written, and empty if the message has none. If Relative, it is seconds from the present.
	Time     string
	Relative bool
	// UTC marks a time whose name says that it is in UTC.
	UTC bool
	// Frame identifies a LoRaWAN uplink whenever it is stamped, and is empty for other messages.
	// Counted says that it includes a frame counter.
	Frame   string
	Counted bool
	// Undecoded marks an uplink that has bytes but no values.
	Undecoded bool
	// Unit is that of a SenML record's value.
	Unit string
	// scopes are where a key is looked up, in order.
	scopes []object
}

// Begins reports whether text, after any space and remarks, begins like JSON and not like a table.
func Begins(text []byte) bool {
	text = bytes.TrimLeft(text, space)
	for len(text) > 0 && beginsRemark(text[0]) {
		_, text, _ = bytes.Cut(text, []byte("\n"))
		text = bytes.TrimLeft(text, space)
	}
	rest := bytes.TrimLeft(text, "["+space)
	return len(text) > 0 && (len(rest) == 0 || rest[0] == '{' || rest[0] == ']')
}

// Read calls yield with the records of each JSON value in r, which may hold several: in an array, or
// one a line. A bare number or word is the value of a key that is named by topic. A malformed value
// among others goes to skip, and costs only itself.
func Read(r io.Reader, topic string, yield func(raw []byte, records []Record) error, skip func(error)) error {
	pieces, parser := newSplitter(r), parser{topic: topic}
	var firstErr error
	anyGood := false
	for {
		p, err := pieces.next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		switch records, err := parser.parse(p); {
		case err == nil:
			anyGood = true
			if err := yield(p.text, records); err != nil {
				return err
			}
		case firstErr == nil:
			firstErr = err
		default:
			skip(err)
		}
	}
	if firstErr != nil && anyGood {
		skip(firstErr)
		return nil
	}
	return firstErr
}

// parser turns the pieces of one input into records.
type parser struct {
	topic string
	// items reads those of the outermost array whose number is list.
	items items
	list  int
	// baseLost marks an array in which a malformed item held SenML's base fields, on which later items depend.
	baseLost bool
}

func (r *parser) parse(p piece) ([]Record, error) {
	if r.topic != "" && p.list == 0 && p.text[0] != '{' && p.text[0] != '[' {
		return []Record{bare(r.topic, strings.Trim(string(p.text), `"`))}, nil
	}
	if p.list != r.list {
		r.list, r.items, r.baseLost = p.list, items{}, false
	}
	value, err := decode(p.text)
	m, isObject := value.(object)
	switch {
	case err != nil:
		r.baseLost = r.baseLost || (p.list > 0 && baseField.Match(p.text))
		return nil, fmt.Errorf("the message at line %d is not valid JSON: %w", p.line, err)
	case r.baseLost && r.items.pack.takes(m):
		return nil, fmt.Errorf("the SenML record at line %d follows base fields that could not be read", p.line)
	case p.list > 0:
		return r.items.records(value), nil
	case !isObject:
		return nil, fmt.Errorf("the message at line %d is not valid JSON: it is neither an object nor an array", p.line)
	}
	return recordsOf(m), nil
}

// bare returns the record of a value whose key is its topic.
func bare(topic, value string) Record {
	lastLevel := topic[strings.LastIndexByte(topic, '/')+1:]
	return Record{scopes: []object{{topic: value, lastLevel: value, "value": value}}}
}

func decode(raw []byte) (value any, err error) {
	decoder := json.NewDecoder(bytes.NewReader(mend(raw)))
	decoder.UseNumber()
	err = decoder.Decode(&value)
	return value, err
}

// slip matches a word that Python and Arduino write for a number, or a comma before a closing
// bracket. It matches strings too, so as to pass over them.
var slip = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|-?\b(?:NaN|nan|Infinity|inf)\b|,\s*[}\]]`)

// mend corrects such slips, which would otherwise cost the message its other values.
func mend(raw []byte) []byte {
	if json.Valid(raw) {
		return raw
	}
	return slip.ReplaceAllFunc(raw, func(match []byte) []byte {
		switch match[0] {
		case '"':
			return match
		case ',':
			return match[1:]
		}
		return []byte("null")
	})
}

// tooLarge returns the error for a message beyond a limit.
func tooLarge(format string, limit int) error {
	return fmt.Errorf("%w: "+format, cell.ErrTooLarge, limit)
}
