# One image holds the operator, the estimator pod and the command line.
#
#   docker buildx build --platform linux/amd64,linux/arm64 --build-arg VERSION=v0.1.0 --tag IMAGE .
ARG BUILDER=golang:1.26

# The builder runs natively and cross-compiles, so no emulator is needed.
FROM --platform=$BUILDPLATFORM ${BUILDER} AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG TARGETARCH
ARG VERSION
ENV CGO_ENABLED=0 GOOS=linux GOARCH=$TARGETARCH
ENV LINK_FLAGS="-s -w -X github.com/soilfield/soilfield/internal/version.release=$VERSION"
RUN go build -ldflags "$LINK_FLAGS" -o /out/ ./cmd/operator ./cmd/soilfield
# A pod speaks no HTTP/2, and leaving it out saves each one a third of a MiB. The footprint test builds it likewise.
RUN go build -ldflags "$LINK_FLAGS" -tags nethttpomithttp2 -o /out/ ./cmd/estimator

FROM scratch
ARG VERSION
LABEL org.opencontainers.image.title="SoilField" \
      org.opencontainers.image.description="Estimates soil moisture and hydraulic parameters from sensor readings" \
      org.opencontainers.image.version="$VERSION"
COPY --from=build /out/ /
USER 65532:65532
ENTRYPOINT ["/operator"]
