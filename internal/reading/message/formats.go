package message

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/soilfield/soilfield/internal/lazy"
)

// format is one way to write messages. A new sender of JSON needs none: see recordsOf.
type format struct {
	// begins reports whether text, which starts after any space and remarks, is in the format and is no table.
	begins func(text []byte) bool
	read   func(r io.Reader, topic string, emit emitter) error
}

// emitter takes one message's text with its records, or with the reason why it is malformed.
type emitter func(raw []byte, records []Record, malformed error) error

// formats are tried in order. The first also reads what none of them recognises.
var formats = []format{
	{beginsJSON, readJSON},
	{mostLinesMatch(lineProtocolStart), eachLine("InfluxDB line protocol", parseLineProtocol)},
	{mostLinesMatch(formStart), eachLine("a form", parseForm)},
}

func formatOf(head []byte) int {
	head = bytes.TrimLeft(head, space)
	for len(head) > 0 && beginsRemark(head[0]) {
		_, head, _ = bytes.Cut(head, []byte("\n"))
		head = bytes.TrimLeft(head, space)
	}
	return slices.IndexFunc(formats, func(f format) bool { return f.begins(head) })
}

// Begins reports whether text begins like a message and not like a table.
func Begins(text []byte) bool { return formatOf(text) >= 0 }

// Read calls yield with the records of each message in r. A malformed message among others goes to
// skip, and costs only itself.
func Read(r *bufio.Reader, topic string, yield func(raw []byte, records []Record) error, skip func(error)) error {
	head, _ := r.Peek(r.Size()) // An error comes again from the next read.
	var firstErr error
	anyGood := false
	err := formats[max(formatOf(head), 0)].read(r, topic, func(raw []byte, records []Record, malformed error) error {
		switch {
		case malformed == nil:
			anyGood = true
			return yield(raw, records)
		case firstErr == nil:
			firstErr = malformed
		default:
			skip(malformed)
		}
		return nil
	})
	if firstErr != nil && (anyGood || err != nil) {
		skip(firstErr)
		return err
	}
	return cmp.Or(err, firstErr)
}

// mostLinesMatch returns the begins of a format with one message a line. One line is no proof, since
// a table's title may be such as "Logger id=7".
func mostLinesMatch(start lazy.Regexp) func([]byte) bool {
	return func(text []byte) bool {
		const enough = 16
		matching, lines := 0, 0
		for line := range bytes.Lines(text) {
			if line = bytes.Trim(line, space); len(line) == 0 || line[0] == '#' || lines == enough {
				continue
			}
			if lines++; start().Match(line) {
				matching++
			} else if lines == 1 {
				return false
			}
		}
		return 2*matching >= lines && lines > 0
	}
}

// eachLine returns the reader of a format with one message a line.
func eachLine(name string, parse func(line []byte) ([]Record, error)) func(io.Reader, string, emitter) error {
	return func(r io.Reader, _ string, emit emitter) error {
		lines := bufio.NewReader(r)
		for number := 1; ; number++ {
			line, err := readLine(lines)
			if err != nil && !errors.Is(err, io.EOF) {
				return err // What was read of this line may end in the middle of a number.
			}
			if len(line) > 0 && line[0] != '#' {
				records, malformed := parse(line)
				if malformed != nil {
					malformed = fmt.Errorf("line %d is not %s: %.120q", number, name, malformed.Error())
				}
				if err := emit(line, records, malformed); err != nil {
					return err
				}
			}
			if err != nil {
				return nil
			}
		}
	}
}

func readLine(r *bufio.Reader) (line []byte, err error) {
	for err = bufio.ErrBufferFull; errors.Is(err, bufio.ErrBufferFull); {
		var part []byte
		part, err = r.ReadSlice('\n')
		if line = append(line, part...); len(line) > MaxBytes {
			return nil, tooLarge("a line may hold %d KiB", MaxBytes>>10)
		}
	}
	return bytes.Trim(line, space+"\f"), err
}
