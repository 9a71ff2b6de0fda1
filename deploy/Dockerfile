# Tidelock's image: one static binary, run by a user that is not root. Build it from the root:
#
#   docker build --file deploy/Dockerfile --tag tidelock:0.1.0 .

# Any image with Rust 1.95, a C compiler and glibc's static library. musl would do, but its maths
# functions round differently, and recordings of release 0.1.0 replay with the platform's.
ARG TIDELOCK_BUILDER=rust:1.95-bookworm

FROM ${TIDELOCK_BUILDER} AS build
WORKDIR /source
COPY . .
# A builder may bring /image ready-made. With --target, the flags spare the macros, which cannot be static.
RUN test -e /image/bin/tidelock || \
    RUSTFLAGS="-C target-feature=+crt-static -C strip=symbols" \
    cargo install --locked --profile dist --path . --root /image --no-track \
    --target "$(rustc --print host-tuple)"

FROM scratch
COPY --from=build /image /
USER 65532:65532
ENTRYPOINT ["/bin/tidelock"]
CMD ["--help"]
