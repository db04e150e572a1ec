// Package message reads what LoRaWAN network servers, Telegraf, weather stations and plain devices send,
// and reduces each message to records: what one device measured at one time.
package message

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/soilfield/soilfield/internal/lazy"
	"github.com/soilfield/soilfield/internal/reading/cell"
	"github.com/soilfield/soilfield/internal/reading/label"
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
	// Simulated marks an uplink that a network server's console made up.
	Simulated bool
	// NeedsDevice marks values whose keys are right only for one kind of device, which the message does not name.
	NeedsDevice bool
	// Misdated is the time that a gateway with a wrong clock gave, in whose place Time is the server's.
	Misdated string
	// Resent marks a sender that repeats a refused batch for ever, and holds back all that follows.
	Resent bool
	// Unit is that of a SenML record's value.
	Unit string
	// Labels are what could tell the record's series from another with the same key.
	Labels []label.Label
	// tags are where a channel's where is looked up first.
	tags object
	// scopes are where a key is looked up, in order.
	scopes []object
}

// beginsJSON reports whether text begins with an object or an array of them.
func beginsJSON(text []byte) bool {
	rest := bytes.TrimLeft(text, "["+space)
	return len(text) > 0 && (len(rest) == 0 || rest[0] == '{' || rest[0] == ']')
}

// readJSON reads the JSON values in r, which may hold several: in an array, or one a line. A bare number
// or word is the value of a key that is named by topic.
func readJSON(r io.Reader, topic string, emit emitter) error {
	pieces, parser := newSplitter(r), parser{topic: topic}
	for {
		p, err := pieces.next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		records, err := parser.parse(p)
		if err := emit(p.text, records, err); err != nil {
			return err
		}
	}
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
		r.baseLost = r.baseLost || (p.list > 0 && baseField().Match(p.text))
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
var slip = lazy.MustCompile(`"(?:[^"\\]|\\.)*"|-?\b(?:NaN|nan|Infinity|inf)\b|,\s*[}\]]`)

// mend corrects such slips, which would otherwise cost the message its other values.
func mend(raw []byte) []byte {
	if json.Valid(raw) {
		return raw
	}
	return slip().ReplaceAllFunc(raw, func(match []byte) []byte {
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
