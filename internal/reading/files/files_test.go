package files

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/reading"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// readAll writes each content to a file, and lists the moistures of Port1 in them all.
func readAll(t *testing.T, contents ...[]byte) ([]string, *reading.Report, error) {
	t.Helper()
	probe := &v1alpha1.MoistureChannel{Channel: v1alpha1.Channel{Key: "Port1 Water Content"}}
	channels, err := reading.NewChannels(&v1alpha1.SoilFieldSpec{TimeZone: "UTC", Sensors: []v1alpha1.Sensor{{Name: "s1", Moisture: probe}}})
	check(t, err)
	var paths, got []string
	for _, content := range contents {
		paths = append(paths, filepath.Join(t.TempDir(), "readings"))
		check(t, os.WriteFile(paths[len(paths)-1], content, 0o600))
	}
	record, report, err := Read(channels, paths, time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC))
	for _, r := range record {
		got = append(got, fmt.Sprintf("%s %g", time.UnixMilli(r.Time).UTC().Format("01-02 15:04:05"), r.Value))
	}
	return got, report, err
}

// zentraWorkbook has the sheets of a logger whose ports were swapped. Cells are displayed rounded.
func zentraWorkbook(t testing.TB, from1904 bool) []byte {
	book := excelize.NewFile()
	check(t, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
	rounded, err := book.NewStyle(&excelize.Style{NumFmt: 2})
	check(t, err)
	at := func(day int) time.Time { return time.Date(2025, 6, day, 13, 15, 0, 0, time.UTC) }
	sensors := []any{"# Records: 1", "TEROS 12", "TEROS 12"}
	headings := []any{"Timestamps", " m³/m³ Water Content", " m³/m³ Water Content"}
	for _, sheet := range []struct {
		name string
		rows [][]any
	}{
		{"Processed Data Config 1", [][]any{{"z6-00001", "Port 1", "Port 2"}, sensors, headings, {at(1), 0.3125, 0.9}}},
		{"Raw Data Config 1", [][]any{{"z6-00001", "Port 1", "Port 2"}, sensors, headings, {at(1), 2591.5, 3000}}},
		{"Processed Data Config 2", [][]any{{"z6-00001", "Port 2", "Port 1"}, sensors, headings, {at(2), 0.9, 0.25}}},
		{"Metadata", [][]any{{"Device", "z6-00001"}, {"Time Zone", "UTC"}}},
	} {
		_, err := book.NewSheet(sheet.name)
		check(t, err)
		for i, row := range sheet.rows {
			check(t, book.SetSheetRow(sheet.name, fmt.Sprint("A", i+1), &row))
		}
		check(t, book.SetCellStyle(sheet.name, "B4", "C4", rounded))
	}
	packed, err := book.WriteToBuffer()
	check(t, errors.Join(err, book.Close()))
	return packed.Bytes()
}

func TestAWorkbookIsReadFromEachSheetOfProcessedData(t *testing.T) {
	got, report, err := readAll(t, zentraWorkbook(t, false), zentraWorkbook(t, true))
	if want := []string{"06-01 13:15:00 0.3125", "06-02 13:15:00 0.25"}; err != nil || !slices.Equal(got, want) || len(report.Warnings()) > 0 {
		t.Errorf("got %q, %v, %q; want %q", got, err, report.Warnings(), want)
	}
}

func TestTheSpecNamesTheTimeColumnOfAWorkbook(t *testing.T) {
	book, path := excelize.NewFile(), filepath.Join(t.TempDir(), "probes.xlsx")
	at := time.Date(2025, 6, 1, 13, 15, 0, 0, time.UTC)
	check(t, errors.Join(book.SetSheetRow("Sheet1", "A1", &[]any{"When", "vwc"}), book.SetSheetRow("Sheet1", "A2", &[]any{at, 0.25})))
	check(t, errors.Join(book.SaveAs(path), book.Close()))
	read := func(timeColumn string) ([]reading.Reading, error) {
		probe := &v1alpha1.MoistureChannel{Channel: v1alpha1.Channel{Key: "vwc"}}
		channels, err := reading.NewChannels(&v1alpha1.SoilFieldSpec{
			TimeZone: "UTC", Files: &v1alpha1.Files{TimeColumn: timeColumn}, Sensors: []v1alpha1.Sensor{{Name: "s1", Moisture: probe}},
		})
		check(t, err)
		record, _, err := Read(channels, []string{path}, at)
		return record, err
	}
	if _, err := read(""); err == nil || !strings.Contains(err.Error(), "spec.files.timeColumn") {
		t.Errorf("%v does not name the setting", err)
	}
	if record, err := read("When"); err != nil || len(record) != 1 || record[0].Time != at.UnixMilli() {
		t.Errorf("got %v, %v", record, err)
	}
}

func TestOverlappingFilesGiveOneSetInAnyOrder(t *testing.T) {
	early := []byte("time,Port1 Water Content\n2025-06-01 00:00,0.1\n2025-06-02 00:00,0.2\n")
	var late bytes.Buffer
	packer := gzip.NewWriter(&late)
	_, err := io.WriteString(packer, "Timestamp;port1_water_content\n2025-06-03 00:00;0,3\n2025-06-02 00:00;0,2\n")
	check(t, errors.Join(err, packer.Close()))
	want := []string{"06-01 00:00:00 0.1", "06-02 00:00:00 0.2", "06-03 00:00:00 0.3"}
	for _, contents := range [][][]byte{{early, late.Bytes()}, {late.Bytes(), early}} {
		if got, report, err := readAll(t, contents...); err != nil || !slices.Equal(got, want) || report.Accepted != 4 {
			t.Errorf("got %q, %v, %d accepted", got, err, report.Accepted)
		}
	}
}

func TestRowsFromAClockThatWasResetArePointedOut(t *testing.T) {
	_, report, err := readAll(t, []byte("time,Port1 Water Content\n2025-06-01 00:00,0.1\n2000-01-01 00:00,0.2\n"))
	if err != nil || !strings.Contains(fmt.Sprint(report.Notes), "between 2000-01-01 and 2025-06-01") {
		t.Errorf("%v, %q", err, report.Notes)
	}
}

func TestFilesThatDisagreeArePointedOut(t *testing.T) {
	const start = "time,Port1 Water Content\n2025-06-01 00:00,0.1\n2025-06-02 00:00,"
	_, report, err := readAll(t, []byte(start+"0.2"), []byte(start+"0.3"))
	if err != nil || !strings.Contains(fmt.Sprint(report.Notes), `1, first for "Port1 Water Content" at 2025-06-02T00:00:00Z`) {
		t.Errorf("%v, %q", err, report.Notes)
	}
}

func TestADamagedOrOldFileIsNamed(t *testing.T) {
	for content, says := range map[string]string{
		string(zentraWorkbook(t, false)[:900]): "not an xlsx workbook", "\xd0\xcf\x11\xe0....": ".xls", "\x1f\x8b..........": "gzip",
	} {
		if _, _, err := readAll(t, []byte(content)); err == nil || !strings.Contains(err.Error(), says) || !strings.Contains(err.Error(), "readings: ") {
			t.Errorf("%v does not name the file and say %q", err, says)
		}
	}
}

// FuzzWorkbook varies a sheet within a sound archive, since changes to the archive die at its checksums.
func FuzzWorkbook(f *testing.F) {
	book := excelize.NewFile()
	check(f, book.SetCellStr("Sheet1", "A1", "time"))
	sound, err := book.WriteToBuffer()
	check(f, errors.Join(err, book.Close()))
	parts, err := zip.NewReader(bytes.NewReader(sound.Bytes()), int64(sound.Len()))
	check(f, err)
	convert := func(t testing.TB, sheet string) (io.Reader, error) {
		const sheetPart = "xl/worksheets/sheet1.xml"
		var packed bytes.Buffer
		archive := zip.NewWriter(&packed)
		for _, part := range parts.File {
			if part.Name != sheetPart {
				check(t, archive.Copy(part))
			}
		}
		w, err := archive.CreateHeader(&zip.FileHeader{Name: sheetPart})
		check(t, err)
		_, err = io.WriteString(w, sheet)
		check(t, errors.Join(err, archive.Close()))
		return workbookAsCSV(&packed)
	}
	const seed = `<worksheet><sheetData><row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="inlineStr"><is><t>vwc</t></is></c></row>` +
		`<row r="3"><c r="A3"><v>45809.5</v></c><c r="B3"><f>1/4</f><v>0.25</v></c></row></sheetData></worksheet>`
	_, err = convert(f, seed)
	check(f, err)
	f.Add(seed)
	f.Fuzz(func(t *testing.T, sheet string) {
		if content, err := convert(t, sheet); (content == nil) == (err == nil) {
			t.Errorf("content %v with error %v", content, err)
		}
	})
}
