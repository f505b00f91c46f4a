# From the project's root: docker build -f deploy/Dockerfile -t omnisearch .
FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY Cargo.toml Cargo.lock LICENSE ./
COPY crates crates
COPY web web
RUN cargo build --release --locked -p omnisearch
RUN OMNISEARCH_MEANING__MODEL=/model target/release/omnisearch model install

FROM debian:bookworm-slim
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates tesseract-ocr \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system omnisearch && install -d -o omnisearch -m 700 /data
COPY --from=build /source/target/release/omnisearch /usr/local/bin/
COPY --from=build /model /usr/local/share/omnisearch/model
USER omnisearch
ENV OMNISEARCH_DATA_DIR=/data OMNISEARCH_LISTEN=0.0.0.0:8080 \
    OMNISEARCH_MEANING__MODEL=/usr/local/share/omnisearch/model
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["omnisearch"]
CMD ["serve"]
