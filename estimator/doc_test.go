package estimator_test

import (
	"go/ast"
	"go/doc"
	"go/parser"
	"go/token"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/soilfield/soilfield/estimator"
)

// typeComments returns the comment of each type that the package exports.
func typeComments(t *testing.T) map[string]string {
	t.Helper()
	paths, _ := filepath.Glob("*.go") // The pattern is well formed.
	positions := token.NewFileSet()
	var files []*ast.File
	for _, path := range paths {
		file, err := parser.ParseFile(positions, path, nil, parser.ParseComments)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, file)
	}
	pkg, err := doc.NewFromFiles(positions, files, "estimator")
	if err != nil {
		t.Fatal(err)
	}
	comments := map[string]string{}
	for _, declared := range pkg.Types {
		comments[declared.Name] = declared.Doc
	}
	return comments
}

// members returns the exported fields and methods of a named type.
func members(of reflect.Type) map[string]reflect.Type {
	found := map[string]reflect.Type{}
	if of.Kind() == reflect.Struct {
		for field := range of.Fields() {
			if field.IsExported() {
				found[field.Name] = field.Type
			}
		}
	}
	if of.Kind() != reflect.Interface {
		of = reflect.PointerTo(of)
	}
	for method := range of.Methods() {
		found[method.Name] = method.Type
	}
	return found
}

// internalTypes adds the internal types that a caller can reach from a type.
func internalTypes(from reflect.Type, found map[reflect.Type]bool) {
	switch kind := from.Kind(); {
	case strings.Contains(from.PkgPath(), "/estimator/internal/") && !found[from]:
		found[from] = true
		for _, member := range members(from) {
			internalTypes(member, found)
		}
	case kind == reflect.Pointer, kind == reflect.Slice, kind == reflect.Array:
		internalTypes(from.Elem(), found)
	case kind == reflect.Func:
		for in := range from.Ins() {
			internalTypes(in, found)
		}
		for out := range from.Outs() {
			internalTypes(out, found)
		}
	}
}

// An alias makes every field and method of an internal type public, and go doc shows none of them.
func TestAliasesExportOnlyWhatTheyDocument(t *testing.T) {
	reachable := map[reflect.Type]bool{}
	internalTypes(reflect.TypeOf(estimator.Advise), reachable)
	internalTypes(reflect.TypeOf((*estimator.Node).Step), reachable)
	comments, aliases := typeComments(t), map[string]string{"Params": "Soil", "Reason": "Withheld"}
	for internal := range reachable {
		name, renamed := aliases[internal.Name()]
		if !renamed {
			name = internal.Name()
		}
		if comments[name] == "" {
			t.Errorf("%s can be reached, and has no documented alias", internal)
		}
		for member := range members(internal) {
			if !regexp.MustCompile(`(?m)^\t(\w+, )*` + member + `\b`).MatchString(comments[name]) {
				t.Errorf("%s.%s is public, and the comment on %s does not list it", internal, member, name)
			}
		}
	}
}
