FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
# The wheel's build makes the page. requirements.txt pins the versions, and the wheel says which are needed.
RUN python -m venv /opt/ddp && /opt/ddp/bin/pip install --no-cache-dir --constraint requirements.txt .

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home ddp && install --directory --owner ddp --mode 700 /data
COPY --from=build /opt/ddp /opt/ddp
ENV PATH=/opt/ddp/bin:$PATH DDP_DATA_DIR=/data PYTHONUNBUFFERED=1
USER ddp
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["ddp", "serve", "--host", "0.0.0.0", "--port", "8000"]
