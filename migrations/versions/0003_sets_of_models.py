"""A revision may have further models. The rows of earlier revisions stay as they are."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    owner = sa.ForeignKey("service_model.id", ondelete="CASCADE")
    content = sa.ForeignKey("service_blob.id")
    op.create_table(
        "service_further_model",
        sa.Column("model_id", sa.Text, owner, primary_key=True),
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("blob_id", sa.Text, content, nullable=False, index=True),
    )
